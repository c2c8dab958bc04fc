#include "engine/formats/text/headings.h"

#include "engine/formats/describe.h"

#include <string.h>

static gboolean
is_one_of (const char *text, const char *const *words)
{
  g_autofree char *lower = g_strstrip (g_utf8_strdown (text != NULL ? text : "", -1));

  return g_strv_contains (words, lower);
}

double
dpl_unit_to_s (const char *unit)
{
  static const char *const seconds[] = { "s", "sec", "secs", "second", "seconds", "seg", "sek", NULL };
  static const char *const milliseconds[] = { "ms", "msec", "millis", "millisecond", "milliseconds", NULL };
  static const char *const microseconds[] = { "us", "µs", "μs", "usec", "microseconds", NULL };
  static const char *const nanoseconds[] = { "ns", "nanoseconds", NULL };
  static const char *const minutes[] = { "min", "minutes", NULL };

  return is_one_of (unit, seconds)        ? 1
         : is_one_of (unit, milliseconds) ? 1e-3
         : is_one_of (unit, microseconds) ? 1e-6
         : is_one_of (unit, nanoseconds)  ? 1e-9
         : is_one_of (unit, minutes)      ? 60
                                          : 0;
}

gboolean
dpl_heading_is_time (const char *name)
{
  static const char *const names[] = { "t", "elapsed", "zeit", "tiempo", "temps", "tempo", "tijd", "tid", NULL };
  g_autofree char *lower = g_ascii_strdown (name != NULL ? name : "", -1);

  return strstr (lower, "time") != NULL || is_one_of (name, names) || dpl_unit_to_s (name) > 0;
}

gboolean
dpl_heading_is_counter (const char *name)
{
  static const char *const names[] = { "#",
                                       "n",
                                       "no",
                                       "no.",
                                       "nr",
                                       "nr.",
                                       "index",
                                       "idx",
                                       "row",
                                       "sample",
                                       "samples",
                                       "sample #",
                                       "sample#",
                                       "sample no",
                                       "sample number",
                                       "sample index",
                                       "sample_index",
                                       "counter",
                                       "count",
                                       "frame",
                                       "unnamed: 0",
                                       "muestra",
                                       NULL };

  return is_one_of (name, names);
}

void
dpl_heading_split (const char *heading, char **name, char **unit)
{
  /* The apostrophe that kept a spreadsheet from running the name. */
  if (heading[0] == '\'' && heading[1] != '\0' && strchr ("=+-@", heading[1]) != NULL)
    heading++;

  const gsize length = strlen (heading);
  const gboolean bracketed = length > 0 && strchr (")]", heading[length - 1]) != NULL;
  gsize start = length;
  while (start > 0 && strchr (bracketed ? "([" : "_ /,", heading[start - 1]) == NULL)
    start--;

  g_autofree char *last = g_strstrip (g_strndup (heading + start, length - start - (bracketed && start > 0)));
  g_autofree char *rest = g_strstrip (g_strndup (heading, start > 0 ? start - 1 : 0));
  /* A last word "V" is more often a chest lead than the volt. */
  const gboolean is_voltage =
      dpl_unit_to_mv (last) > 0 && (strlen (last) > 1 || dpl_lead_from_name (rest) != DPL_LEAD_NONE);
  const gboolean has_unit = start > 0 && *last != '\0' &&
                            (bracketed ? dpl_lead_from_name (last) == DPL_LEAD_NONE
                                       : is_voltage || (dpl_unit_to_s (last) > 0 && dpl_heading_is_time (rest)));

  if (has_unit && g_str_has_suffix (rest, " in"))
    rest[strlen (rest) - 3] = '\0';
  *name = has_unit ? g_steal_pointer (&rest) : g_strdup (heading);
  *unit = has_unit ? g_steal_pointer (&last) : NULL;
}

static gboolean
mentions (const char *text, const char *const *parts)
{
  for (; *parts != NULL; parts++)
    if (strstr (text, *parts) != NULL)
      return TRUE;
  return FALSE;
}

/* The first number in `text`, or 0. "1,000" is a thousand, and "0,5" a half. */
static double
find_number (const char *text)
{
  const char *start = text + strcspn (text, "0123456789");
  g_autoptr (GString) number = g_string_new_len (start, (gssize) strspn (start, "0123456789.,e+-"));
  const char *comma = strchr (number->str, ',');

  if (comma != NULL && *start != '0' && g_str_has_prefix (comma, ",000"))
    g_string_erase (number, comma - number->str, 1);

  const double value = g_ascii_strtod (g_strdelimit (number->str, ",", '.'), NULL);
  return isfinite (value) ? value : 0;
}

/* The first word of `text` that `convert` knows as a unit. `below` says whether it comes after "/" or "per". */
static double
find_unit (const char *text, double (*convert) (const char *), gboolean *below)
{
  g_autoptr (GString) spaced = g_string_new (text);

  g_string_replace (spaced, "/", " per ", 0);
  g_auto (GStrv) words = g_strsplit_set (spaced->str, " ()[]:=,._0123456789", -1);
  *below = FALSE;
  for (char **word = words; *word != NULL; word++) {
    if (convert (*word) > 0)
      return convert (*word);
    *below |= g_str_equal (*word, "per");
  }
  return 0;
}

static gboolean
take_rate (DplPreamble *preamble, const char *key, const char *line, double number)
{
  static const char *const sampling[] = { "sampl", "abtast", "messrate", "muestreo", "chantillon", NULL };
  static const char *const periods[] = { "interval", "period", NULL }, *const rates[] = { "rate", "freq", "frec",
                                                                                          "fréq", "hz",   "per s",
                                                                                          NULL };
  static const char *const bare[] = { "fs", "sfreq", "srate", "sr", "rate", "frequency", "hz", "interval", NULL };
  g_autofree char *first_word = g_strndup (key, strcspn (key, " ([_"));
  gboolean below = FALSE;

  if (!(number > 0) || strstr (line, "bpm") != NULL ||
      !(mentions (key, sampling) || g_strv_contains (bare, first_word)))
    return FALSE;
  if (mentions (key, periods)) {
    const double unit_s = find_unit (line, dpl_unit_to_s, &below);

    preamble->rate_hz = unit_s > 0 ? 1 / (number * unit_s) : preamble->rate_hz;
    return unit_s > 0;
  }
  if (mentions (key, sampling) && !mentions (line, rates))
    return FALSE;
  preamble->rate_hz = number * (strstr (line, "khz") != NULL ? 1000 : 1);
  return TRUE;
}

static gboolean
take_scale (DplPreamble *preamble, const char *key, const char *line, double number)
{
  static const char *const gains[] = { "gain",  "resolution", "lsb",      "sensitivity",
                                       "scale", "per bit",    "ganancia", NULL };
  static const char *const units[] = { "unit", "einheit", "unidad", NULL };
  gboolean below = FALSE;
  const double unit_mv = find_unit (line, dpl_unit_to_mv, &below);

  /* Millimetres per mV describe the paper, and not the numbers. */
  if (strstr (line, "mm") != NULL)
    return FALSE;
  if (number > 0 && unit_mv > 0 && (mentions (key, gains) || mentions (key, units))) {
    preamble->step_mv = below ? unit_mv / number : unit_mv * number;
    return TRUE;
  }
  if (unit_mv > 0 && mentions (key, units)) {
    preamble->unit_mv = unit_mv;
    return TRUE;
  }
  preamble->gain_unclear |= number > 0 && number != 1 && g_str_has_prefix (key, "gain");
  return FALSE;
}

gboolean
dpl_preamble_take (DplPreamble *preamble, const char *line)
{
  static const char *const leads[] = { "lead",      "leads",      "channels",   "labels",
                                       "ableitung", "derivación", "dérivation", NULL };
  g_autofree char *lower = g_utf8_strdown (line, -1);
  const gsize key_length = strcspn (lower, strpbrk (lower, ":=") != NULL ? ":=" : "0123456789");
  g_autofree char *key = g_strstrip (g_strndup (lower, key_length));
  const double number = find_number (lower + key_length);
  const char *value = strpbrk (line, ":=");

  if (g_strv_contains (leads, key) && value != NULL && preamble->leads == NULL) {
    preamble->leads = g_strstrip (g_strdup (value + 1));
    return TRUE;
  }
  return take_rate (preamble, key, lower, number) || take_scale (preamble, key, lower, number);
}
