#include "engine/formats/encoding.h"

#include <string.h>

#define BYTE_ORDER_MARK 0xfeff
#define REPLACEMENT 0xfffd

DplEncoding
dpl_encoding_detect (const guint8 *bytes, gsize size)
{
  static const DplEncoding wide[] = { { 4, FALSE }, { 4, TRUE }, { 2, FALSE }, { 2, TRUE } };

  for (gsize i = 0; i < G_N_ELEMENTS (wide); i++) {
    DplEncoding encoding = wide[i];

    if (size < 2 * (gsize) encoding.width)
      continue;

    const guint32 first = dpl_encoding_unit (encoding, bytes);
    const guint32 second = dpl_encoding_unit (encoding, bytes + encoding.width);
    encoding.mark_size = first == BYTE_ORDER_MARK ? encoding.width : 0;
    if (first == BYTE_ORDER_MARK || (first > 0 && first <= 0xff && second > 0 && second <= 0xff))
      return encoding;
  }
  return (DplEncoding){ 1, FALSE, size >= 3 && memcmp (bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0 };
}

static char *
decode_narrow (const char *bytes, gsize size)
{
  const char *end = NULL;

  size = strnlen (bytes, size);
  if (g_utf8_validate_len (bytes, size, &end) ||
      (g_utf8_get_char_validated (end, bytes + size - end) == (gunichar) -2 && bytes + size - end < 4))
    return g_strndup (bytes, (gsize) (end - bytes));

  char *text = g_convert (bytes, (gssize) size, "UTF-8", "CP1252", NULL, NULL, NULL);
  if (text == NULL)
    text = g_convert (bytes, (gssize) size, "UTF-8", "ISO-8859-1", NULL, NULL, NULL);
  return text != NULL ? text : g_utf8_make_valid (bytes, (gssize) size);
}

char *
dpl_encoding_decode (DplEncoding encoding, const guint8 *bytes, gsize size)
{
  if (encoding.width == 1)
    return decode_narrow ((const char *) bytes, size);

  GString *text = g_string_sized_new (size / encoding.width);
  for (gsize i = 0; i + encoding.width <= size; i += encoding.width) {
    gunichar character = dpl_encoding_unit (encoding, bytes + i);

    if (encoding.width == 2 && (character & 0xfc00) == 0xd800 && i + 4 <= size) {
      i += 2;
      character = 0x10000 + ((character & 0x3ff) << 10) + (dpl_encoding_unit (encoding, bytes + i) & 0x3ff);
    }
    if (character < 0x80)
      g_string_append_c (text, (char) character);
    else
      g_string_append_unichar (text, g_unichar_validate (character) ? character : REPLACEMENT);
  }
  return g_string_free (text, FALSE);
}

char *
dpl_encoding_to_utf8 (const guint8 *bytes, gsize size)
{
  const DplEncoding encoding = dpl_encoding_detect (bytes, size);

  return dpl_encoding_decode (encoding, bytes + encoding.mark_size, size - encoding.mark_size);
}
