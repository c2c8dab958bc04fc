#include "engine/beats/detection/pacing.h"

#include "engine/beats/beat.h"
#include "engine/signal/simd.h"

/* Below this rate a narrow R wave is as brief as a spike. */
#define LOWEST_RATE_HZ 200

/* Curvature is the second difference over this time. */
#define LAG_S 0.002

/* A spike's curvature is confined to its core, and stands above all in the flanks beyond. */
#define CORE_S 0.011f
#define FLANK_S 0.04
#define OVER_MEAN 7
#define OVER_FLANKS 3

/* A ventricular spike comes this long before the R; an atrial one, earlier. */
#define EARLIEST_VENTRICULAR_S 0.13f
#define LATEST_VENTRICULAR_S (-0.01f)
#define EARLIEST_ATRIAL_S 0.4

/* A pacemaker shows itself by spikes before at least this many of so many beats in a row. */
#define FEWEST_PACED 3
#define AMONG_BEATS 8

typedef struct {
  gssize lag, core, flank; /* samples */
} Sizes;

static Sizes
get_sizes (double rate_hz)
{
  return (Sizes){ MAX (lround (LAG_S * rate_hz), 1), lround (CORE_S * rate_hz), lround (FLANK_S * rate_hz) };
}

gint64
dpl_pacing_get_reach (double rate_hz)
{
  const Sizes sizes = get_sizes (rate_hz);

  return sizes.flank + sizes.core + sizes.lag + DPL_LANES;
}

/* Sums the leads' curvatures from sample `start`, in whole vectors. A gap has none. */
DPL_KERNEL (sum_curvature, (const DplBlock *block, gssize lag, gsize start, gsize n, float *curvature, float *mean),
            (block, lag, start, n, curvature, mean))
{
  const gsize length = block->length;
  const float *first = block->mv + start, *end = first + block->n_leads * length;
  DplVec total = { 0 };

  for (gsize i = 0; i < n; i += DPL_LANES) {
    DplVec sum = { 0 };

    for (const float *mv = first; mv < end; mv += length) {
      const DplVec here = dpl_vec_load (mv + i);
      const DplVec bend = dpl_vec_abs ((here - dpl_vec_load (mv + i - lag)) + (here - dpl_vec_load (mv + i + lag)));

      sum += (DplVec) ((bend > 0) & (DplVecMask) bend);
    }
    dpl_vec_store (curvature + i, sum);
    total += sum;
  }
  *mean = dpl_vec_sum (total) / (float) n;
}

/* Moves `index` on, by whole vectors, to the first that holds a value over `threshold`. */
DPL_KERNEL (skip_to_over, (const float *values, gsize n, float threshold, gsize *index),
            (values, n, threshold, index))
{
  gsize i = *index;

  while (i < n && !dpl_vec_any (dpl_vec_load (values + i) > threshold))
    i += DPL_LANES;
  *index = i;
}

static inline float
get_bend (const float *mv, gssize lag)
{
  return fabsf (2 * mv[0] - mv[-lag] - mv[lag]);
}

static gboolean
is_spike_in_lead (const float *mv, Sizes sizes)
{
  const float most = get_bend (mv, sizes.lag) / OVER_FLANKS;

  for (gssize i = sizes.core + 1; i <= sizes.flank; i++)
    if (!(get_bend (mv - i, sizes.lag) < most && get_bend (mv + i, sizes.lag) < most))
      return FALSE;
  return TRUE;
}

/* Whether the leads that show a spike make up most of the curvature at a sample. */
static gboolean
is_spike (const DplBlock *block, gsize sample, Sizes sizes, float curvature)
{
  float spiky = 0;

  for (guint lead = 0; lead < block->n_leads; lead++) {
    const float *mv = dpl_block_lead (block, lead) + sample;

    if (is_spike_in_lead (mv, sizes))
      spiky += get_bend (mv, sizes.lag);
  }
  return spiky > 0.5f * curvature;
}

static gboolean
is_peak (const float *value, gssize reach)
{
  for (gssize i = 1; i <= reach; i++)
    if (value[-i] >= value[0] || value[i] > value[0])
      return FALSE;
  return TRUE;
}

void
dpl_pacing_find_spikes (const DplBlock *block, GArray *spikes_s)
{
  const Sizes sizes = get_sizes (block->rate_hz);
  const gsize start = (gsize) sizes.flank + (gsize) sizes.lag, core = (gsize) sizes.core;

  if (block->rate_hz < LOWEST_RATE_HZ || block->length <= 2 * (gsize) dpl_pacing_get_reach (block->rate_hz))
    return;

  const gsize n = (block->length - 2 * start) / DPL_LANES * DPL_LANES;
  g_autofree float *curvature = g_new (float, n);
  float mean;

  sum_curvature (block, sizes.lag, start, n, curvature, &mean);

  const float threshold = OVER_MEAN * mean;
  for (gsize at = 0; skip_to_over (curvature, n, threshold, &at), at < n; at += DPL_LANES) {
    for (gsize i = MAX (at, core); i < MIN (at + DPL_LANES, n - core); i++) {
      if (curvature[i] > threshold && is_peak (curvature + i, sizes.core) &&
          is_spike (block, start + i, sizes, curvature[i])) {
        const double time_s = (double) (block->span.start + (gint64) (start + i)) / block->rate_hz;

        g_array_append_val (spikes_s, time_s);
      }
    }
  }
}

/* Sets bits for the kinds of spike that come before each beat. */
enum { ATRIAL = 1, VENTRICULAR = 2 };

static guint8 *
find_spikes_before (const GArray *spikes_s, const GArray *beats)
{
  guint8 *kinds = g_new0 (guint8, beats->len + 1);

  for (guint s = 0, b = 0; s < spikes_s->len; s++) {
    const double spike_s = g_array_index (spikes_s, double, s);

    while (b < beats->len && g_array_index (beats, DplBeat, b).r_s - spike_s < LATEST_VENTRICULAR_S)
      b++;

    const double lead_s = b < beats->len ? g_array_index (beats, DplBeat, b).r_s - spike_s : INFINITY;
    kinds[b] |= lead_s <= EARLIEST_VENTRICULAR_S ? VENTRICULAR : lead_s <= EARLIEST_ATRIAL_S ? ATRIAL : 0;
  }
  return kinds;
}

void
dpl_pacing_flag_beats (GArray *spikes_s, GArray *beats)
{
  g_autofree guint8 *kinds = find_spikes_before (spikes_s, beats);
  guint n_paced = 0, n_pacing = 0;

  for (guint b = 0; b < beats->len; b++) {
    n_paced += kinds[b] != 0;
    n_paced -= b >= AMONG_BEATS && kinds[b - AMONG_BEATS] != 0;
    n_pacing += n_paced >= FEWEST_PACED;
  }

  /* Noise makes a spike now and then, so the longer the recording, the more often the pacemaker has to show. */
  if (n_pacing <= beats->len / 200) {
    g_array_set_size (spikes_s, 0);
    return;
  }
  for (guint b = 0; b < beats->len; b++)
    if (kinds[b] & VENTRICULAR)
      g_array_index (beats, DplBeat, b).flags |= DPL_BEAT_PACED;
}
