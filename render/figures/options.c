#include "render/figures/options.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/number.h"
#include "render/charts/trends.h"

#include <string.h>

struct DplFigureOptions {
  DplFigureKind kind;
  GStrv texts; /* by row of the table */
};

static guint
find_row (const char *key)
{
  guint row = 0;

  while (dpl_figure_options_list (row) != NULL && !g_str_equal (dpl_figure_options_list (row)->key, key))
    row++;
  return row;
}

static const DplFigureOption *
find_option (const char *key)
{
  return dpl_figure_options_list (find_row (key));
}

DplFigureOptions *
dpl_figure_options_new (DplFigureKind kind)
{
  g_autoptr (GStrvBuilder) texts = g_strv_builder_new ();
  DplFigureOptions *options = g_new (DplFigureOptions, 1);

  for (guint row = 0; dpl_figure_options_list (row) != NULL; row++)
    g_strv_builder_add (texts, dpl_figure_options_list (row)->usual);
  *options = (DplFigureOptions){ kind, g_strv_builder_end (texts) };
  return options;
}

DplFigureOptions *
dpl_figure_options_copy (const DplFigureOptions *options)
{
  DplFigureOptions *copy = g_new (DplFigureOptions, 1);

  *copy = (DplFigureOptions){ options->kind, g_strdupv (options->texts) };
  return copy;
}

void
dpl_figure_options_free (DplFigureOptions *options)
{
  g_strfreev (options->texts);
  g_free (options);
}

DplFigureKind
dpl_figure_options_get_kind (const DplFigureOptions *options)
{
  return options->kind;
}

/* The index of `word` among words between bars, or -1. */
static int
find_word (const char *words, const char *word)
{
  g_auto (GStrv) list = g_strsplit (words, "|", -1);

  for (int i = 0; list[i] != NULL; i++)
    if (g_ascii_strcasecmp (list[i], word) == 0)
      return i;
  return -1;
}

static const char *
get_bit_name (DplOptionType type, guint bit)
{
  if (type == DPL_OPTION_LEADS)
    return bit < DPL_N_LEADS ? dpl_lead_get_name ((DplLead) bit) : NULL;
  return bit < DPL_N_TRACKS ? dpl_track_get_key ((DplTrack) bit) : NULL;
}

static char *
format_bits (DplOptionType type, guint bits, const char *separator)
{
  GString *text = g_string_new (NULL);

  for (guint bit = 0; get_bit_name (type, bit) != NULL; bit++)
    if (bits & (1U << bit))
      g_string_append_printf (text, "%s%s", text->len > 0 ? separator : "", get_bit_name (type, bit));
  return g_string_free (text, FALSE);
}

static gboolean
parse_bits (const DplFigureOption *option, const char *text, guint *bits, GError **error)
{
  g_autofree char *known = format_bits (option->type, G_MAXUINT, "|");
  g_auto (GStrv) words = g_strsplit (text, ",", -1);

  *bits = 0;
  for (char **word = words; *word != NULL; word++) {
    const int bit = find_word (known, g_strstrip (*word));

    if (bit < 0)
      return dpl_fail (error, DPL_ERROR_INVALID, _ ("--%s takes a list of %s, and not “%s”"), option->key, known,
                       *word);
    *bits |= 1U << bit;
  }
  return TRUE;
}

static char *
format_number (double value)
{
  char buffer[G_ASCII_DTOSTR_BUF_SIZE];

  return g_strdup (g_ascii_formatd (buffer, sizeof buffer, "%.10g", round (value * 1000) / 1000 + 0.0));
}

static char *
parse_number (const DplFigureOption *option, const char *text, GError **error)
{
  g_autofree char *name = g_strdup_printf ("|%s=", text);
  const char *named = strstr (option->words, name);
  double value = named != NULL ? g_ascii_strtod (named + strlen (name), NULL) : NAN;

  if (*text == '\0' && *option->usual == '\0')
    return g_strdup ("");
  if ((named != NULL || dpl_parse_number (text, &value)) && value >= option->least && value <= option->most)
    return format_number (value);
  dpl_fail (error, DPL_ERROR_INVALID, _ ("--%s takes a number from %.7g to %.7g, and not “%s”"), option->key,
            option->least, option->most, text);
  return NULL;
}

/* The value as it is kept, or NULL if the option does not take it. */
static char *
parse_value (const DplFigureOption *option, const char *text, GError **error)
{
  const char *words = option->type == DPL_OPTION_SWITCH ? "no|yes" : option->words;
  guint bits;

  switch (option->type) {
  case DPL_OPTION_NUMBER:
    return parse_number (option, text, error);
  case DPL_OPTION_LEADS:
  case DPL_OPTION_TRACKS:
    return parse_bits (option, text, &bits, error) ? format_bits (option->type, bits, ",") : NULL;
  case DPL_OPTION_FILE:
    return g_strdup (text);
  case DPL_OPTION_SWITCH:
  case DPL_OPTION_CHOICE:
    break;
  }
  if (find_word (words, text) >= 0)
    return g_ascii_strdown (text, -1);
  dpl_fail (error, DPL_ERROR_INVALID, _ ("--%s is one of %s, and not “%s”"), option->key, words, text);
  return NULL;
}

gboolean
dpl_figure_options_set (DplFigureOptions *options, const char *key, const char *text, GError **error)
{
  const DplFigureOption *option = find_option (key);

  g_return_val_if_fail (option != NULL, FALSE);
  if (!(option->kinds & (1U << options->kind)))
    return dpl_fail (error, DPL_ERROR_INVALID, _ ("--%s does not apply to the figure “%s”"), key,
                     dpl_figure_kind_get_key (options->kind));

  char *value = parse_value (option, text, error);
  if (value == NULL)
    return FALSE;
  g_free (options->texts[find_row (key)]);
  options->texts[find_row (key)] = value;
  return TRUE;
}

void
dpl_figure_options_set_number (DplFigureOptions *options, const char *key, double value)
{
  const DplFigureOption *option = find_option (key);
  g_autofree char *text =
      isnan (value) ? g_strdup (option->usual) : format_number (CLAMP (value, option->least, option->most));

  dpl_figure_options_set (options, key, text, NULL);
}

void
dpl_figure_options_set_switch (DplFigureOptions *options, const char *key, gboolean on)
{
  dpl_figure_options_set (options, key, on ? "yes" : "no", NULL);
}

void
dpl_figure_options_set_choice (DplFigureOptions *options, const char *key, guint index)
{
  g_auto (GStrv) words = g_strsplit (find_option (key)->words, "|", -1);

  g_return_if_fail (index < g_strv_length (words));
  dpl_figure_options_set (options, key, words[index], NULL);
}

void
dpl_figure_options_set_bits (DplFigureOptions *options, const char *key, guint bits)
{
  g_autofree char *text = format_bits (find_option (key)->type, bits, ",");

  dpl_figure_options_set (options, key, text, NULL);
}

const char *
dpl_figure_options_get_text (const DplFigureOptions *options, const char *key)
{
  g_return_val_if_fail (find_option (key) != NULL, "");
  return options->texts[find_row (key)];
}

double
dpl_figure_options_get_number (const DplFigureOptions *options, const char *key)
{
  double value = NAN;

  dpl_parse_number (dpl_figure_options_get_text (options, key), &value);
  return value;
}

gboolean
dpl_figure_options_get_switch (const DplFigureOptions *options, const char *key)
{
  return g_str_equal (dpl_figure_options_get_text (options, key), "yes");
}

guint
dpl_figure_options_get_choice (const DplFigureOptions *options, const char *key)
{
  return (guint) find_word (find_option (key)->words, dpl_figure_options_get_text (options, key));
}

guint
dpl_figure_options_get_bits (const DplFigureOptions *options, const char *key)
{
  guint bits;

  parse_bits (find_option (key), dpl_figure_options_get_text (options, key), &bits, NULL);
  return bits;
}

char *
dpl_quote_for_shell (const char *text)
{
  const gboolean plain =
      *text != '\0' && text[strspn (text, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_-+.,/")] == '\0';

  return plain ? g_strdup (text) : g_shell_quote (text);
}

char *
dpl_figure_options_to_flags (const DplFigureOptions *options)
{
  GString *flags = g_string_new (NULL);
  const DplFigureOption *option;

  for (guint row = 0; (option = dpl_figure_options_list (row)) != NULL; row++) {
    g_autofree char *quoted = dpl_quote_for_shell (options->texts[row]);

    if (g_str_equal (options->texts[row], option->usual))
      continue;
    if (option->type == DPL_OPTION_SWITCH)
      g_string_append_printf (flags, g_str_equal (quoted, "yes") ? " --%s" : " --no-%s", option->key);
    else
      g_string_append_printf (flags, " --%s %s", option->key, quoted);
  }
  return g_string_free (flags, FALSE);
}
