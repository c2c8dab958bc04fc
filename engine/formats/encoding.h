/* How a text file's characters are stored, told from its first bytes. */
#pragma once

#include <glib.h>

typedef struct {
  guint width; /* bytes in a code unit: 1, 2 or 4 */
  gboolean big_endian;
  guint mark_size; /* bytes of the byte-order mark */
} DplEncoding;

/* Knows UTF-16 and UTF-32 with or without a byte-order mark. All else has a width of 1. */
DplEncoding dpl_encoding_detect (const guint8 *bytes, gsize size);

/* UTF-8 from bytes that have no mark. Narrow text that is not UTF-8 is taken as Windows-1252. A last character that
 * is cut off is dropped. */
char *dpl_encoding_decode (DplEncoding encoding, const guint8 *bytes, gsize size);

/* Detects and decodes. */
char *dpl_encoding_to_utf8 (const guint8 *bytes, gsize size);

/* The code unit that begins at `bytes`. */
static inline guint32
dpl_encoding_unit (DplEncoding encoding, const guint8 *bytes)
{
  guint32 unit = 0;

  for (guint i = 0; i < encoding.width; i++)
    unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.width - 1 - i];
  return unit;
}
