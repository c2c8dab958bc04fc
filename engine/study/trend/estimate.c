#include "engine/study/trend/estimate.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"

static DplLeadSet
list_leads (const DplMontage *montage, gboolean estimated)
{
  DplLeadSet leads = 0;

  for (DplLead lead = 0; lead < DPL_N_LEADS; lead++)
    if (montage->traces[lead].present && (montage->traces[lead].origin == DPL_ORIGIN_ESTIMATED) == estimated)
      leads |= DPL_LEAD_BIT (lead);
  return leads;
}

DplLeadSet
dpl_estimate_get_real_leads (const DplResult *result)
{
  return list_leads (&result->montage, FALSE);
}

DplLeadSet
dpl_estimate_get_comparable (const DplResult *result, const DplMontage *plan)
{
  return list_leads (plan, TRUE) & dpl_estimate_get_real_leads (result);
}

/* Each of the plan's inputs is a trace of `full`, and so a sum of its inputs. */
static void
change_inputs (DplMontage *plan, const DplMontage *full)
{
  for (guint trace = 0; trace < plan->n_traces; trace++) {
    float weights[DPL_MAX_LEADS] = { 0 };

    for (guint i = 0; i < plan->n_inputs; i++)
      for (guint k = 0; k < full->n_inputs; k++)
        weights[k] += plan->traces[trace].weights[i] * full->traces[plan->leads[i]].weights[k];
    memcpy (plan->traces[trace].weights, weights, sizeof weights);
  }
  plan->n_inputs = full->n_inputs;
  memcpy (plan->channels, full->channels, sizeof plan->channels);
  memcpy (plan->leads, full->leads, sizeof plan->leads);
}

/* Any two limb leads give the other four, so a source that the file leaves out is replaced by two that it holds. */
static DplLeadSet
find_stored_leads (const DplResult *result, DplLeadSet sources)
{
  const DplLeadSet limbs = DPL_LEAD_BIT (DPL_LEAD_V1) - 1, wanted = sources & limbs;
  DplLeadSet stored = 0;

  for (DplLead lead = DPL_LEAD_I; lead <= DPL_LEAD_AVF; lead++)
    if (dpl_recording_find_lead (result->recording, lead) >= 0)
      stored |= DPL_LEAD_BIT (lead);
  return (wanted & ~stored) != 0 && (wanted & (wanted - 1)) != 0 ? (sources & ~limbs) | stored : sources;
}

DplMontage *
dpl_estimate_plan (const DplResult *result, DplLeadSet sources, GError **error)
{
  g_return_val_if_fail (sources != 0 && sources != DPL_LEADS_ALL, NULL);

  const DplLeadSet missing = sources & ~dpl_estimate_get_real_leads (result);
  g_autofree char *names = dpl_lead_set_to_text (sources);
  g_autofree DplMontage *plan = g_new0 (DplMontage, 1);

  if (missing != 0) {
    g_autofree char *missing_names = dpl_lead_set_to_text (missing);

    dpl_fail (error, DPL_ERROR_LEADS, _ ("Nothing can be estimated from %s, because this recording lacks %s."),
              names, missing_names);
    return NULL;
  }
  if (!dpl_montage_init (plan, result->recording, find_stored_leads (result, sources), NULL, error))
    return NULL;
  if (dpl_estimate_get_comparable (result, plan) == 0) {
    dpl_fail (error, DPL_ERROR_LEADS,
              _ ("No lead that can be estimated from %s was also measured, so there is nothing to compare."),
              names);
    return NULL;
  }
  change_inputs (plan, &result->montage);
  return g_steal_pointer (&plan);
}
