#include "engine/leads/surface.h"

#include "engine/leads/population.h"
#include "engine/leads/skin.h"

struct DplSurface {
  DplSkin skin;
  DplLeadMatrix leads; /* the skin's, from the sources */
  DplLeadSet sources;
  guint n_inputs;
  float inputs[DPL_N_LEADS][DPL_MAX_LEADS]; /* each source, from the montage's inputs */
};

DplSurface *
dpl_surface_new (const DplMontage *montage, DplLeadSet from, GError **error)
{
  g_autoptr (DplSurface) surface = g_new0 (DplSurface, 1);
  DplLeadCovariance population;
  DplLeadSet recorded = 0;

  dpl_population_init (&population);
  for (guint i = 0; i < montage->n_inputs; i++)
    recorded |= montage->leads[i] != DPL_LEAD_NONE ? DPL_LEAD_BIT (montage->leads[i]) : 0;

  /* Estimates that were stored in the file tell nothing new, and must not pass for measured electrodes. */
  const DplLeadSet genuine = dpl_montage_list_genuine (montage);
  const DplLeadSet known = from != DPL_LEADS_ALL ? dpl_leads_get_implied (recorded) & from
                           : genuine != recorded && dpl_population_estimate (&population, genuine, &surface->leads)
                               ? genuine
                               : recorded;
  if (!dpl_population_estimate (&population, known, &surface->leads)) {
    dpl_population_fail (known, error);
    return NULL;
  }
  dpl_skin_init (&surface->skin, known);
  surface->sources = dpl_lead_matrix_get_sources (&surface->leads, surface->skin.leads);
  surface->n_inputs = montage->n_inputs;
  DPL_FOR_EACH_LEAD (source, surface->sources) {
    double weights[DPL_N_LEADS];

    dpl_lead_express (source, recorded, weights);
    for (guint i = 0; i < montage->n_inputs; i++)
      surface->inputs[source][i] = montage->leads[i] != DPL_LEAD_NONE ? (float) weights[montage->leads[i]] : 0;
  }
  return g_steal_pointer (&surface);
}

void
dpl_surface_free (DplSurface *surface)
{
  g_free (surface);
}

DplLeadSet
dpl_surface_get_sources (const DplSurface *surface)
{
  return surface->sources;
}

void
dpl_surface_get_weights (const DplSurface *surface, const DplSite *sites, gsize n_sites, float *weights,
                         float *uncertainty)
{
  for (gsize site = 0; site < n_sites; site++) {
    float *row = weights + site * surface->n_inputs;
    DplSkinEstimate estimate;

    dpl_skin_estimate (&surface->skin, sites[site], &estimate);

    const DplSkinEstimate from_skin = estimate;
    for (guint i = 0; i < surface->n_inputs; i++)
      row[i] = 0;
    DPL_FOR_EACH_LEAD (lead, surface->skin.leads | surface->sources)
      estimate.weights[lead] = 0;
    DPL_FOR_EACH_LEAD (source, surface->sources) {
      DPL_FOR_EACH_LEAD (lead, surface->skin.leads)
        estimate.weights[source] += from_skin.weights[lead] * surface->leads.weights[lead][source];
      for (guint i = 0; i < surface->n_inputs; i++)
        row[i] += (float) estimate.weights[source] * surface->inputs[source][i];
    }
    if (uncertainty != NULL)
      uncertainty[site] = (float) dpl_skin_get_uncertainty (&surface->skin, &estimate, surface->sources);
  }
}
