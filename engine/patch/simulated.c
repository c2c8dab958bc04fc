#include "engine/patch/simulated.h"

#include "engine/leads/identities.h"
#include "engine/patch/sums.h"
#include "engine/patch/wired.h"

DplRecording *
dpl_patches_simulate (const DplSimulation *simulation, const DplPatches *patches, GError **error)
{
  DplSimulation own = *simulation;
  DplSite sites[4 * DPL_MAX_PATCHES];
  guint channel = dpl_leads_count (DPL_LEADS_EIGHT);

  own.leads = DPL_LEADS_EIGHT;
  own.sites = sites;
  own.site_names = NULL;
  own.n_sites = 0;
  for (guint i = 0; i < patches->n; own.n_sites += patches->at[i++].n_sensors)
    dpl_patch_get_sensors (&patches->at[i], sites + own.n_sites);

  g_autoptr (DplRecording) body = dpl_simulate (&own, NULL, error);
  if (body == NULL)
    return NULL;

  g_autoptr (DplRecording) worn = dpl_sums_new (body);
  for (guint i = 0; i < patches->n; channel += patches->at[i++].n_sensors)
    dpl_sums_add_patch (worn, patches->at[i].name,
                        (const guint[]){ channel, channel + 1, channel + 2, channel + 3 },
                        patches->at[i].n_sensors);
  DPL_FOR_EACH_LEAD (lead, DPL_LEADS_EIGHT) {
    g_autofree char *name =
        g_strconcat (dpl_lead_get_name (lead), lead >= DPL_LEAD_V1 ? DPL_LEFT_LEG_SUFFIX : "", NULL);
    DplSum sum = { 0 };

    dpl_sum_add (&sum, (guint) dpl_recording_find_lead (body, lead), 1);
    if (lead >= DPL_LEAD_V1) {
      dpl_sum_add (&sum, (guint) dpl_recording_find_lead (body, DPL_LEAD_I), 1.0 / 3);
      dpl_sum_add (&sum, (guint) dpl_recording_find_lead (body, DPL_LEAD_II), -2.0 / 3);
    }
    dpl_sums_add (worn, name, sum);
  }
  dpl_patches_add_comments (patches, worn->comments);
  return dpl_recording_finish (worn, error) ? g_steal_pointer (&worn) : NULL;
}
