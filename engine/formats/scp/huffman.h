/* SCP-ECG's Huffman coding, with the standard's default table or the file's own. */
#pragma once

#include <glib.h>

typedef struct DplHuffman DplHuffman;

/* From the contents of section 2. NULL if they are damaged. */
DplHuffman *dpl_huffman_new (const guint8 *bytes, gsize size);
void dpl_huffman_free (DplHuffman *huffman);

/* Decodes up to `wanted` values, and returns how many there were. */
gsize dpl_huffman_decode (const DplHuffman *huffman, const guint8 *bytes, gsize size, gsize wanted, gint32 *values);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplHuffman, dpl_huffman_free)
