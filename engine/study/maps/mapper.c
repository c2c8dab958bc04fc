#include "engine/study/maps/mapper.h"

#include "engine/leads/mix.h"

/* A QRS peak is several times as wide. */
#define PEAK_STEP_S 0.002

DplMapper *
dpl_mapper_new (const DplMontage *montage, const DplSite *sites, gsize n_sites, GError **error)
{
  g_autoptr (DplSurface) surface = dpl_surface_new (montage, DPL_LEADS_ALL, error);

  if (surface == NULL)
    return NULL;

  DplMapper *mapper = g_new (DplMapper, 1);
  *mapper = (DplMapper){ n_sites, montage->n_inputs, dpl_surface_get_sources (surface),
                         g_new (float, n_sites * montage->n_inputs), g_new (float, n_sites) };
  mapper->measured = mapper->sources & dpl_montage_list_genuine (montage);
  dpl_surface_get_weights (surface, sites, n_sites, mapper->weights, mapper->uncertainty);
  return mapper;
}

void
dpl_mapper_free (DplMapper *mapper)
{
  g_free (mapper->weights);
  g_free (mapper->uncertainty);
  g_free (mapper);
}

/* By trapezia between the samples, and from each end to the sample next to it. */
static double
integrate_mv_ms (const DplBlock *block, guint lead, DplPeriod period)
{
  double sum = 0, time_s = period.start_s, mv = dpl_block_value_at (block, lead, time_s);

  if (!isfinite (mv + dpl_block_value_at (block, lead, period.end_s)))
    return NAN;
  for (gint64 sample = (gint64) floor (time_s * block->rate_hz) + 1; time_s < period.end_s; sample++) {
    const double next_s = fmin ((double) sample / block->rate_hz, period.end_s);
    const double next_mv = dpl_block_value_at (block, lead, next_s);

    sum += (next_s - time_s) * (mv + next_mv) / 2;
    time_s = next_s;
    mv = next_mv;
  }
  return 1000 * sum;
}

/* The map is linear in the inputs, so they are reduced first and spread over the sites once. */
static void
reduce_inputs (const DplCycle *cycle, DplMapKind kind, double time_s, float inputs[DPL_MAX_LEADS])
{
  const DplPeriod period = dpl_map_kind_get_period (kind, cycle, time_s);

  for (guint input = 0; input < cycle->inputs->n_leads; input++)
    inputs[input] = !isfinite (period.end_s - period.start_s) ? NAN
                    : dpl_map_kind_is_integral (kind)
                        ? (float) integrate_mv_ms (cycle->inputs, input, period)
                        : (float) dpl_block_value_at (cycle->inputs, input, period.start_s);
}

static float
get_value (const DplMapper *mapper, const float *inputs, gsize site)
{
  const float *weights = mapper->weights + site * mapper->n_inputs;
  float sum = 0;

  for (guint input = 0; input < mapper->n_inputs; input++)
    if (weights[input] != 0)
      sum += weights[input] * inputs[input];
  return sum;
}

gboolean
dpl_mapper_map (const DplMapper *mapper, const DplCycle *cycle, DplMapKind kind, double time_s, float *values)
{
  g_return_val_if_fail (cycle->inputs->n_leads == mapper->n_inputs, FALSE);

  float inputs[DPL_MAX_LEADS] = { 0 };
  gboolean whole = TRUE;

  reduce_inputs (cycle, kind, time_s, inputs);
  for (gsize site = 0; site < mapper->n_sites; site++) {
    values[site] = get_value (mapper, inputs, site);
    whole = whole && isfinite (values[site]);
  }
  for (gsize site = 0; site < mapper->n_sites && !whole; site++)
    values[site] = NAN;
  return whole;
}

double
dpl_mapper_find_peak_mv (const DplMapper *mapper, const DplCycle *cycle)
{
  const DplBlock *block = cycle->inputs;
  const double start_s = (double) block->span.start / block->rate_hz,
               end_s = (double) block->span.end / block->rate_hz;
  const double from_s = fmax (cycle->marks_s[DPL_MARK_QRS_ON], start_s),
               to_s = fmin (cycle->marks_s[DPL_MARK_T_END], end_s);
  float inputs[DPL_MAX_LEADS] = { 0 };
  double peak_mv = 0;

  for (int step = 0; from_s + step * PEAK_STEP_S <= to_s; step++) {
    reduce_inputs (cycle, DPL_MAP_INSTANT, from_s + step * PEAK_STEP_S, inputs);
    for (gsize site = 0; site < mapper->n_sites; site++) {
      const double mv = fabsf (get_value (mapper, inputs, site));

      peak_mv = mv > peak_mv ? mv : peak_mv;
    }
  }
  return peak_mv;
}

DplBlock *
dpl_mapper_trace (const DplMapper *mapper, const DplCycle *cycle, gsize site)
{
  g_return_val_if_fail (site < mapper->n_sites, NULL);

  DplBlock *trace = dpl_block_new (1, cycle->inputs->span, cycle->inputs->rate_hz);

  dpl_mix (cycle->inputs, mapper->weights + site * mapper->n_inputs, mapper->n_inputs, trace->mv);
  return trace;
}
