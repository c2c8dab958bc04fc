#include "engine/leads/population.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/leads/published.h"
#include "engine/leads/skin.h"
#include "engine/leads/transform.h"

#include <math.h>

#define MODELLED (DPL_LEADS_CHEST & ~DPL_LEADS_EIGHT)

/* The RMS of what Kors's matrix misses of Frank's X, Y and Z, as a share of what it gives: the medians over ten
 * patients of the PTB Diagnostic ECG Database. */
static const double kors_errors[3] = { 0.14, 0.17, 0.53 };

/* Leads suffice if they leave no more than this of X, Y and Z unknown. That takes a lead that looks up or down, as
 * chest leads do not, and one from the front or the back. V9 just does for that, and V5 does not. */
static const double most_uncertainty[3] = { 0.6, 0.45, 0.85 };

static void
extend_covariance (DplLeadCovariance *covariance, const DplSkin *skin)
{
  const DplLeadCovariance eight = *covariance;
  double missed[DPL_N_LEADS][DPL_N_LEADS] = { 0 }, real_power = 0, model_power = 0;
  DplLeadMatrix all;

  dpl_published_find ("kors", &all);
  dpl_lead_matrix_add_identities (&all);
  DPL_FOR_EACH_LEAD (lead, MODELLED) {
    DplSkinEstimate estimate;

    dpl_skin_estimate (skin, skin->sites[lead - DPL_LEAD_V1], &estimate);
    DPL_FOR_EACH_LEAD (input, DPL_LEADS_EIGHT)
      all.weights[lead][input] = missed[lead][input] = estimate.weights[input];
    missed[lead][lead] = -1;
  }
  DPL_FOR_EACH_LEAD (a, DPL_LEADS_ALL) {
    double with_eight[DPL_N_LEADS] = { 0 };

    DPL_FOR_EACH_LEAD (i, DPL_LEADS_EIGHT)
      DPL_FOR_EACH_LEAD (j, DPL_LEADS_EIGHT)
        with_eight[i] += all.weights[a][j] * eight.of[i][j];
    DPL_FOR_EACH_LEAD (b, DPL_LEADS_ALL) {
      covariance->of[a][b] = 0;
      DPL_FOR_EACH_LEAD (i, DPL_LEADS_EIGHT)
        covariance->of[a][b] += with_eight[i] * all.weights[b][i];
    }
  }
  DPL_FOR_EACH_LEAD (lead, DPL_LEADS_EIGHT) {
    real_power += eight.of[lead][lead];
    model_power += dpl_skin_get_covariance (skin, all.weights[lead], all.weights[lead]);
  }
  DPL_FOR_EACH_LEAD (a, MODELLED)
    DPL_FOR_EACH_LEAD (b, MODELLED)
      covariance->of[a][b] += dpl_skin_get_covariance (skin, missed[a], missed[b]) * real_power / model_power;
  DPL_FOR_EACH_LEAD (axis, DPL_LEADS_XYZ)
    covariance->of[axis][axis] *= 1 + pow (kors_errors[axis - DPL_LEAD_X], 2);
}

static gboolean
try_leads (DplLeadSet known, const DplLeadCovariance *covariance, DplLeadMatrix *matrix)
{
  dpl_lead_matrix_init (matrix, known);
  dpl_lead_matrix_add_identities (matrix);
  dpl_lead_matrix_regress (matrix, covariance, DPL_LEADS_ALL & ~matrix->outputs);
  DPL_FOR_EACH_LEAD (axis, DPL_LEADS_XYZ)
    if (!(matrix->uncertainty[axis] <= most_uncertainty[axis - DPL_LEAD_X]))
      return FALSE;
  return dpl_leads_count (matrix->inputs) >= 3;
}

void
dpl_population_init (DplLeadCovariance *population)
{
  g_autofree DplTransform *universal = dpl_transform_load_built_in ("universal");
  DplSkin skin;

  *population = universal->covariance;
  dpl_skin_init (&skin, 0);
  extend_covariance (population, &skin);
}

gboolean
dpl_population_estimate (const DplLeadCovariance *population, DplLeadSet known, DplLeadMatrix *matrix)
{
  const gboolean sufficient =
      try_leads (known & ~DPL_LEADS_XYZ, population, matrix) || try_leads (known, population, matrix);

  if (!sufficient)
    dpl_lead_matrix_init (matrix, known);
  matrix->inputs = dpl_leads_get_independent (known);
  dpl_lead_matrix_add_identities (matrix);
  return sufficient;
}

gboolean
dpl_population_fail (DplLeadSet known, GError **error)
{
  g_autofree char *names = dpl_lead_set_to_text (known);

  if (known == 0)
    return dpl_fail (error, DPL_ERROR_LEADS,
                     _ ("No channel is a usable lead with a known name. Leads that see the heart from three "
                        "directions are needed, such as I, II and V2"));
  return dpl_fail (error, DPL_ERROR_LEADS,
                   _ ("The leads at hand (%s) do not see the heart from three directions, as I, II and V2 do"),
                   names);
}
