#include "engine/leads/identities.h"

#include <string.h>

/* Each limb lead in terms of I and II. */
static const double limb_vectors[][2] = {
  [DPL_LEAD_I] = { 1, 0 },         [DPL_LEAD_II] = { 0, 1 },     [DPL_LEAD_III] = { -1, 1 },
  [DPL_LEAD_AVR] = { -0.5, -0.5 }, [DPL_LEAD_AVL] = { 1, -0.5 }, [DPL_LEAD_AVF] = { -0.5, 1 },
};

guint
dpl_leads_count (DplLeadSet leads)
{
  return (guint) __builtin_popcount (leads);
}

DplLeadSet
dpl_leads_get_independent (DplLeadSet leads)
{
  static const DplLead preferred[] = { DPL_LEAD_I,   DPL_LEAD_II,  DPL_LEAD_AVF,
                                       DPL_LEAD_III, DPL_LEAD_AVL, DPL_LEAD_AVR };
  DplLeadSet limb = 0;

  for (guint i = 0; i < G_N_ELEMENTS (preferred) && dpl_leads_count (limb) < 2; i++)
    limb |= leads & DPL_LEAD_BIT (preferred[i]);
  return limb | (leads & ~DPL_LEADS_LIMB);
}

DplLeadSet
dpl_leads_get_implied (DplLeadSet leads)
{
  return dpl_leads_count (leads & DPL_LEADS_LIMB) >= 2 ? leads | DPL_LEADS_LIMB : leads;
}

gboolean
dpl_lead_express (DplLead lead, DplLeadSet known, double weights[DPL_N_LEADS])
{
  g_return_val_if_fail (lead >= 0 && lead < DPL_N_LEADS, FALSE);

  const DplLeadSet basis = dpl_leads_get_independent (known);

  memset (weights, 0, DPL_N_LEADS * sizeof *weights);
  if (!(dpl_leads_get_implied (known) & DPL_LEAD_BIT (lead)))
    return FALSE;
  if (basis & DPL_LEAD_BIT (lead)) {
    weights[lead] = 1;
    return TRUE;
  }

  const int first = g_bit_nth_lsf (basis, -1), second = g_bit_nth_lsf (basis, first);
  const double *a = limb_vectors[first], *b = limb_vectors[second], *wanted = limb_vectors[lead];
  const double determinant = a[0] * b[1] - a[1] * b[0];

  weights[first] = (wanted[0] * b[1] - wanted[1] * b[0]) / determinant;
  weights[second] = (a[0] * wanted[1] - a[1] * wanted[0]) / determinant;
  return TRUE;
}
