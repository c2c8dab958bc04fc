/* XLI, the compression of Philips electrocardiographs. Each lead is a chunk: an 8-byte header, then 10-bit LZW of
 * the high bytes and then the low bytes of its second differences. */
#pragma once

#include <glib.h>

/* Decodes the chunk at `*offset`, and moves past it. Returns its counts (of gint32), or NULL if it is damaged or
 * would hold more than `most`. */
GArray *dpl_xli_decode_chunk (const guint8 *bytes, gsize size, gsize *offset, gsize most);
