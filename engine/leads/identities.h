/* Einthoven's and Goldberger's identities: any two limb leads give the other four exactly. */
#pragma once

#include "engine/recording/lead.h"

#define DPL_LEADS_LIMB ((DplLeadSet) 0x3f)

/* The first lead of the set from `first` on; DPL_N_LEADS if there is none. */
static inline DplLead
dpl_leads_get_next (DplLeadSet leads, int first)
{
  return (DplLead) __builtin_ctz ((leads | DPL_LEAD_BIT (DPL_N_LEADS)) >> first << first);
}

/* Runs over the leads of a set in their standard order. */
#define DPL_FOR_EACH_LEAD(lead, set)                                                                               \
  for (DplLead lead = dpl_leads_get_next ((set), 0); lead < DPL_N_LEADS;                                           \
       lead = dpl_leads_get_next ((set), lead + 1))

guint dpl_leads_count (DplLeadSet leads);

/* `leads` without the limb leads that follow from two others. I, II and aVF are kept for choice. */
DplLeadSet dpl_leads_get_independent (DplLeadSet leads);

/* `leads` and all that follow from them exactly. */
DplLeadSet dpl_leads_get_implied (DplLeadSet leads);

/* Writes `lead` as a sum of the `known` leads, with a weight for every lead. Returns FALSE if no identity gives it.
 */
gboolean dpl_lead_express (DplLead lead, DplLeadSet known, double weights[DPL_N_LEADS]);
