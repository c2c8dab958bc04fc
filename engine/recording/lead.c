#include "engine/recording/lead.h"

#include <string.h>

static const char *const names[DPL_N_LEADS] = { "I",   "II",  "III", "aVR", "aVL", "aVF", "V1", "V2",
                                                "V3",  "V4",  "V5",  "V6",  "V7",  "V8",  "V9", "V3R",
                                                "V4R", "V5R", "V6R", "X",   "Y",   "Z" };

static const struct {
  const char *alias;
  DplLead lead;
} aliases[] = {
  { "di", DPL_LEAD_I },    { "dii", DPL_LEAD_II },    { "diii", DPL_LEAD_III }, { "d1", DPL_LEAD_I },
  { "d2", DPL_LEAD_II },   { "d3", DPL_LEAD_III },    { "mli", DPL_LEAD_I },    { "mlii", DPL_LEAD_II },
  { "ml2", DPL_LEAD_II },  { "mliii", DPL_LEAD_III }, { "vx", DPL_LEAD_X },     { "vy", DPL_LEAD_Y },
  { "vz", DPL_LEAD_Z },    { "rv3", DPL_LEAD_V3R },   { "rv4", DPL_LEAD_V4R },  { "rv5", DPL_LEAD_V5R },
  { "rv6", DPL_LEAD_V6R },
};

/* Words that devices put around a lead's name. */
static const char *const fillers[] = { "mdc",   "ecg",        "ekg",        "lead",     "einthoven",
                                       "frank", "derivacion", "derivation", "ableitung" };

const char *
dpl_lead_get_name (DplLead lead)
{
  g_return_val_if_fail (lead >= 0 && lead < DPL_N_LEADS, "");
  return names[lead];
}

DplLead
dpl_lead_from_name (const char *name)
{
  g_autoptr (GString) core = g_string_new (NULL);

  /* A leading minus is an inverted lead, such as Cabrera's -aVR, and not the lead itself. */
  if (name == NULL || name[strspn (name, " ")] == '-')
    return DPL_LEAD_NONE;

  /* This takes accents off, and turns the Roman numerals of Japanese and Chinese devices into letters. */
  g_autofree char *plain = g_str_is_ascii (name) || !g_utf8_validate (name, -1, NULL)
                               ? NULL
                               : g_utf8_normalize (name, -1, G_NORMALIZE_NFKD);
  for (const char *c = plain != NULL ? plain : name; *c != '\0'; c++)
    if (g_ascii_isalnum (*c))
      g_string_append_c (core, g_ascii_tolower (*c));
  for (gsize i = 0; i < G_N_ELEMENTS (fillers); i++)
    g_string_replace (core, fillers[i], "", 1);

  for (DplLead lead = 0; lead < DPL_N_LEADS; lead++)
    if (g_ascii_strcasecmp (core->str, names[lead]) == 0)
      return lead;
  for (gsize i = 0; i < G_N_ELEMENTS (aliases); i++)
    if (g_str_equal (core->str, aliases[i].alias))
      return aliases[i].lead;
  return DPL_LEAD_NONE;
}

char *
dpl_lead_set_to_text (DplLeadSet leads)
{
  GString *text = g_string_new (NULL);

  for (DplLead lead = 0; lead < DPL_N_LEADS; lead++)
    if (leads & DPL_LEAD_BIT (lead))
      g_string_append_printf (text, "%s%s", text->len > 0 ? ", " : "", names[lead]);
  return g_string_free (text, FALSE);
}

const char *
dpl_origin_get_key (DplOrigin origin)
{
  static const char *const keys[] = { "measured", "computed", "estimated" };

  return keys[origin];
}
