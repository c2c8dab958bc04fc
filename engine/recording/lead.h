/* The 22 leads that Dipole knows by name. X points to the patient's left, Y to the feet and Z to the back. */
#pragma once

#include <glib.h>

typedef enum {
  DPL_LEAD_NONE = -1,
  DPL_LEAD_I,
  DPL_LEAD_II,
  DPL_LEAD_III,
  DPL_LEAD_AVR,
  DPL_LEAD_AVL,
  DPL_LEAD_AVF,
  DPL_LEAD_V1,
  DPL_LEAD_V2,
  DPL_LEAD_V3,
  DPL_LEAD_V4,
  DPL_LEAD_V5,
  DPL_LEAD_V6,
  DPL_LEAD_V7,
  DPL_LEAD_V8,
  DPL_LEAD_V9,
  DPL_LEAD_V3R,
  DPL_LEAD_V4R,
  DPL_LEAD_V5R,
  DPL_LEAD_V6R,
  DPL_LEAD_X,
  DPL_LEAD_Y,
  DPL_LEAD_Z,
  DPL_N_LEADS,
} DplLead;

/* The most channels that are analysed together. A file may hold more. */
#define DPL_MAX_LEADS 32

typedef guint32 DplLeadSet;
#define DPL_LEAD_BIT(lead) ((DplLeadSet) 1 << (lead))
#define DPL_LEADS_TWELVE ((DplLeadSet) 0xfff)
#define DPL_LEADS_EIGHT ((DplLeadSet) 0xfc3) /* the independent ones: I, II, V1 to V6 */
#define DPL_LEADS_XYZ ((DplLeadSet) 7 << DPL_LEAD_X)
#define DPL_LEADS_ALL (DPL_LEAD_BIT (DPL_N_LEADS) - 1)

/* Where a lead's samples come from. This travels with the lead to every view and export. */
typedef enum {
  DPL_ORIGIN_MEASURED,
  DPL_ORIGIN_COMPUTED,  /* by an exact identity, such as III = II - I */
  DPL_ORIGIN_ESTIMATED, /* by a transform */
} DplOrigin;

const char *dpl_lead_get_name (DplLead lead);

/* Recognises a lead however a device spells it ("AVR", "ECG II", "Lead_I", "vx", "DII", "MLII"). */
DplLead dpl_lead_from_name (const char *name);

/* "I, II, V2". */
char *dpl_lead_set_to_text (DplLeadSet leads);

/* "measured", "computed" or "estimated", untranslated, as files store it. */
const char *dpl_origin_get_key (DplOrigin origin);
