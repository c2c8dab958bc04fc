#include "engine/vector/rest.h"

#include "engine/base/simd.h"
#include "engine/base/stats.h"

/* Just above the tangle of a clean recording, and far below the smallest Q wave. */
#define LEAST_EPSILON_MV 0.03
#define EPSILON_PER_SPREAD 3.0

typedef struct {
  const DplBlock *signal;
  DplSpread spread;
  gsize length;
  double *weights; /* they sum to 1 */
  double *squares; /* work space */
  float *lanes;    /* work space: a vector for each sample */
} Window;

/* NaN if the window has a gap. */
static double
measure_window (const Window *window, gint64 start, double *centre_mv)
{
  const DplBlock *signal = window->signal;
  double spread = 0;

  for (gsize i = 0; i < window->length; i++)
    window->squares[i] = 0;
  for (guint lead = 0; lead < signal->n_leads; lead++) {
    const float *mv = dpl_block_lead (signal, lead) + (start - signal->span.start);
    double mean = 0;

    for (gsize i = 0; i < window->length; i++)
      mean += window->weights[i] * mv[i];
    for (gsize i = 0; i < window->length; i++)
      window->squares[i] += (mv[i] - mean) * (mv[i] - mean);
    centre_mv[lead] = mean;
  }
  for (gsize i = 0; i < window->length; i++)
    spread += window->weights[i] *
              (window->spread == DPL_SPREAD_DEVIATION ? window->squares[i] : sqrt (window->squares[i]));
  return window->spread == DPL_SPREAD_DEVIATION ? sqrt (spread) : spread;
}

/* The same for the windows at eight successive starts, in single precision. Each is measured from its first sample,
 * so that an offset costs no digits. */
DPL_KERNEL (measure_windows, (const Window *window, gint64 start, double *spreads_mv), (window, start, spreads_mv))
{
  const DplBlock *signal = window->signal;
  const gboolean deviation = window->spread == DPL_SPREAD_DEVIATION;
  const gsize length = window->length;
  const double *weights = window->weights;
  float *squares = memset (window->lanes, 0, length * sizeof (DplVec));
  DplVec spread = { 0 };

  for (guint lead = 0; lead < signal->n_leads; lead++) {
    const float *mv = dpl_block_lead (signal, lead) + (start - signal->span.start);
    const DplVec first = dpl_vec_load (mv);
    DplVec mean = { 0 };

    for (gsize i = 1; i < length; i++)
      mean += (float) weights[i] * (dpl_vec_load (mv + i) - first);
    for (gsize i = 0; i < length; i++) {
      const DplVec away = dpl_vec_load (mv + i) - first - mean;

      dpl_vec_store (squares + i * DPL_LANES, dpl_vec_load (squares + i * DPL_LANES) + away * away);
    }
  }
  for (gsize i = 0; i < length; i++) {
    const DplVec square = dpl_vec_load (squares + i * DPL_LANES);

    spread += (float) weights[i] * (deviation ? square : dpl_vec_sqrt (square));
  }
  spread = deviation ? dpl_vec_sqrt (spread) : spread;
  for (gsize lane = 0; lane < DPL_LANES; lane++)
    spreads_mv[lane] = spread[lane];
}

/* Tries every `step`th start. Of equally still windows the last wins, as it is nearest to the QRS. */
static gsize
scan (const Window *window, DplSpan starts, gint64 step, DplRest *best, double *spreads_mv)
{
  const gint64 n = (dpl_span_length (starts) + step - 1) / step;
  const gboolean in_vectors = step == 1 && n >= DPL_LANES;
  double centre_mv[DPL_MAX_LEADS];

  for (gint64 i = 0; in_vectors && i < n; i += DPL_LANES)
    measure_windows (window, starts.start + MIN (i, n - DPL_LANES), spreads_mv + MIN (i, n - DPL_LANES));
  for (gint64 i = 0, start = starts.start; i < n; i++, start += step) {
    if (!in_vectors)
      spreads_mv[i] = measure_window (window, start, centre_mv);
    if (spreads_mv[i] <= best->spread_mv) {
      best->spread_mv = spreads_mv[i];
      best->span = (DplSpan){ start, start + (gint64) window->length };
    }
  }
  return (gsize) n;
}

gboolean
dpl_rest_find (const DplBlock *signal, DplSpan search, const DplRestSearch *how, DplRest *rest)
{
  g_return_val_if_fail (signal->n_leads > 0 && signal->n_leads <= DPL_MAX_LEADS, FALSE);

  const gint64 length = MAX (llround (how->window_s * signal->rate_hz), 2);
  const DplSpan inside = dpl_span_intersect (search, signal->span);
  const DplSpan starts = { inside.start, inside.end - length + 1 };
  const gint64 step = how->coarse_first ? MAX (length / 4, 1) : 1;
  if (dpl_span_length (starts) == 0)
    return FALSE;

  g_autofree double *space = g_new (double, (gsize) (2 * length + dpl_span_length (starts)));
  g_autofree float *lanes = g_new (float, (gsize) length *DPL_LANES);
  const Window window = { signal, how->spread, (gsize) length, space, space + length, lanes };
  double *spreads_mv = space + 2 * length;
  for (gint64 i = 0; i < length; i++)
    space[i] = (how->weighted ? 1 - cos (2 * G_PI * ((double) i + 0.5) / (double) length) : 1) / (double) length;

  rest->spread_mv = INFINITY;
  rest->median_spread_mv = dpl_median (spreads_mv, scan (&window, starts, step, rest, spreads_mv));
  if (!isfinite (rest->spread_mv))
    return FALSE;
  if (step > 1)
    scan (&window, dpl_span_intersect (starts, (DplSpan){ rest->span.start - step + 1, rest->span.start + step }),
          1, rest, spreads_mv);
  rest->spread_mv = measure_window (&window, rest->span.start, rest->centre_mv);
  return TRUE;
}

gboolean
dpl_rest_is_true (const DplRest *rest)
{
  return rest->spread_mv <= rest->median_spread_mv / 2;
}

double
dpl_rest_get_epsilon_mv (const DplRest *rest)
{
  return fmax (LEAST_EPSILON_MV, EPSILON_PER_SPREAD * rest->spread_mv);
}

gboolean
dpl_rest_find_z (const DplBlock *signal, const DplRest *rest, double epsilon_mv, gint64 r_peak, gint64 *z)
{
  const gint64 middle = rest->span.start + dpl_span_length (rest->span) / 2;
  gint64 sample = r_peak;

  if (r_peak >= signal->span.end)
    return FALSE;
  for (; sample > middle; sample--) {
    double square = 0;

    for (guint lead = 0; lead < signal->n_leads; lead++) {
      const double difference = dpl_block_lead (signal, lead)[sample - signal->span.start] - rest->centre_mv[lead];

      square += difference * difference;
    }
    if (!(square >= epsilon_mv * epsilon_mv))
      break;
  }
  *z = sample + 1;
  return sample < r_peak;
}
