#include "engine/formats/lead-codes.h"

#define DERIVED_CHEST 30 /* added to the codes of I, II and V1 to V6 */
#define DERIVED_LIMB 50  /* added to the codes of III, aVR, aVL and aVF */

/* From context group 3001 of DICOM PS3.16. */
static const char
    *const names[] = {
      [1] = "I", "II",   "V1",         "V2",     "V3",         "V4",       "V5",         "V6",   "V7",
      "V2R",     "V3R",  "V4R",        "V5R",    "V6R",        "V7R",      "X",          "Y",    "Z",
      "CC5",     "CM5",  [61] = "III", "aVR",    "aVL",        "aVF",      "-aVR",       "V8",   "V9",
      "V8R",     "V9R",  "Nehb D",     "Nehb A", "Nehb J",     [87] = "V", [91] = "MCL", "MCL1", "MCL2",
      "MCL3",    "MCL4", "MCL5",       "MCL6",   [131] = "ES", "AS",       "AI",
    };

const char *
dpl_lead_code_get_name (guint code, gboolean *derived)
{
  const guint shift = code >= 31 && code <= 38 ? DERIVED_CHEST : code >= 111 && code <= 114 ? DERIVED_LIMB : 0;

  *derived = shift > 0;
  return code < G_N_ELEMENTS (names) ? names[code - shift] : NULL;
}

guint
dpl_lead_code_from_name (const char *name)
{
  for (guint code = 0; code < G_N_ELEMENTS (names); code++)
    if (g_strcmp0 (names[code], name) == 0)
      return code;
  return 0;
}
