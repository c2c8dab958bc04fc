#include "engine/base/number.h"

#include <math.h>
#include <string.h>

void
dpl_append_number (GString *text, double value, guint decimals)
{
  static const double powers[] = { 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9 };
  char buffer[G_ASCII_DTOSTR_BUF_SIZE];
  char *const end = buffer + sizeof buffer;
  char *digit = end;

  g_return_if_fail (decimals < G_N_ELEMENTS (powers));
  if (!isfinite (value))
    return;

  const double scaled = round (fabs (value) * powers[decimals]);
  if (scaled >= 1e18) {
    g_string_append (text, g_ascii_dtostr (buffer, sizeof buffer, value));
    return;
  }
  guint64 rest = (guint64) scaled;
  for (guint place = 0; rest > 0 || place <= decimals; place++, rest /= 10) {
    if (place == decimals && place > 0)
      *--digit = '.';
    *--digit = (char) ('0' + rest % 10);
  }
  if (value < 0 && scaled > 0)
    *--digit = '-';
  g_string_append_len (text, digit, end - digit);
}

gboolean
dpl_parse_number (const char *text, double *value)
{
  char *end = NULL;
  const double parsed = g_ascii_strtod (text, &end);

  if (end == text || *end != '\0' || !isfinite (parsed))
    return FALSE;
  *value = parsed;
  return TRUE;
}

void
dpl_append_csv_text (GString *text, const char *cell)
{
  if (cell == NULL || *cell == '\0')
    return;

  const gboolean quoted = strpbrk (cell, ",;\"\r\n\t") != NULL;
  if (quoted)
    g_string_append_c (text, '"');
  if (strchr ("=+-@\t\r", *cell) != NULL)
    g_string_append_c (text, '\'');
  for (const char *c = cell; *c != '\0'; c++) {
    if (*c == '"')
      g_string_append_c (text, '"');
    g_string_append_c (text, *c);
  }
  if (quoted)
    g_string_append_c (text, '"');
}

void
dpl_append_json_text (GString *text, const char *value)
{
  if (value == NULL) {
    g_string_append (text, "null");
    return;
  }

  g_autofree char *valid = g_utf8_make_valid (value, -1);
  g_string_append_c (text, '"');
  for (const char *c = valid; *c != '\0'; c++) {
    if (*c == '"' || *c == '\\')
      g_string_append_c (text, '\\');
    if ((guchar) *c < 0x20)
      g_string_append_printf (text, "\\u%04x", (guint) *c);
    else
      g_string_append_c (text, *c);
  }
  g_string_append_c (text, '"');
}

void
dpl_append_json_number (GString *text, double value, guint decimals)
{
  if (isfinite (value))
    dpl_append_number (text, value, decimals);
  else
    g_string_append (text, "null");
}
