#include "engine/formats/xml/xli.h"

#include "engine/formats/input.h"

#define HEADER_SIZE 8 /* the size of the rest (4), unused (2), the first difference (2) */
#define CODE_BITS 10
#define END_CODE ((1 << CODE_BITS) - 1)
#define DIFFERENCE_BIAS 64

/* A string of the dictionary is a stretch of what has been decoded already. */
typedef struct {
  guint start;
  guint length;
} Entry;

static GByteArray *
expand (const guint8 *bytes, gsize size, gsize most)
{
  g_autoptr (GByteArray) output = g_byte_array_new ();
  Entry entries[END_CODE], previous = { 0 };
  guint n_entries = 256;

  for (gsize bit = 0; bit + CODE_BITS <= 8 * size; bit += CODE_BITS) {
    const guint code = ((guint) bytes[bit / 8] << 8 | bytes[bit / 8 + 1]) >> (16 - CODE_BITS - bit % 8) & END_CODE;

    if (code == END_CODE)
      break;
    if (previous.length > 0 && n_entries < END_CODE)
      entries[n_entries++] = (Entry){ previous.start, previous.length + 1 };
    if (code >= n_entries)
      return NULL;
    previous = (Entry){ output->len, code < 256 ? 1 : entries[code].length };
    if (previous.start + previous.length > most)
      return NULL;
    g_byte_array_set_size (output, previous.start + previous.length);
    /* Byte by byte, since a string may end in its own first byte. */
    for (guint i = 0; i < previous.length; i++)
      output->data[previous.start + i] = code < 256 ? (guint8) code : output->data[entries[code].start + i];
  }
  return g_steal_pointer (&output);
}

GArray *
dpl_xli_decode_chunk (const guint8 *bytes, gsize size, gsize *offset, gsize most)
{
  if (size - *offset < HEADER_SIZE || dpl_u32_le (bytes + *offset) > size - *offset - HEADER_SIZE)
    return NULL;

  const guint8 *header = bytes + *offset;
  g_autoptr (GByteArray) halves = expand (header + HEADER_SIZE, dpl_u32_le (header), 2 * most);
  if (halves == NULL)
    return NULL;
  *offset += HEADER_SIZE + dpl_u32_le (header);
  g_byte_array_append (halves, (const guint8 *) "", halves->len % 2);

  const guint n = halves->len / 2;
  GArray *array = g_array_set_size (g_array_new (FALSE, FALSE, sizeof (gint32)), n);
  gint32 *counts = (gint32 *) array->data, difference = dpl_i16_le (header + 6);
  /* The first two are samples. Each later word holds the difference for the sample after it. */
  for (guint i = 0; i < n; i++) {
    const gint32 word = dpl_sign_extend ((guint32) halves->data[i] << 8 | halves->data[n + i], 16);

    counts[i] = i < 2 ? word : dpl_sign_extend ((guint32) (2 * counts[i - 1] - counts[i - 2] - difference), 16);
    difference = i < 2 ? difference : word - DIFFERENCE_BIAS;
  }
  return array;
}
