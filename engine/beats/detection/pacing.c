#include "engine/beats/detection/pacing.h"

#include "engine/base/simd.h"
#include "engine/beats/beat.h"
#include "engine/beats/detection/pulse.h"

/* Below this rate a narrow R wave is as brief as a spike. */
#define LOWEST_RATE_HZ 200

/* Only where the curvature is this many times its mean is a spike looked for. */
#define OVER_MEAN 7

/* A splintered QRS can pass for a ripple now and then, but a pacemaker fires more often than this. */
#define LONGEST_RINGING_INTERVAL_S 3

/* A ventricular spike comes this long before the R; an atrial one, earlier. */
#define EARLIEST_VENTRICULAR_S 0.14f
#define LATEST_VENTRICULAR_S (-0.02f)
#define EARLIEST_ATRIAL_S 0.4

/* A pacemaker shows itself by spikes at one and the same time before so many of a few beats in a row. Noise can do
 * that by chance, so in a long recording it has to happen at this share of the beats. */
#define FEWEST_ALIKE 4
#define AMONG_BEATS 8
#define ALIKE_S 0.008
#define LEAST_PACED_SHARE 0.002

#define STRIDE (4 * (gssize) DPL_LANES) /* samples at a time */

gint64
dpl_pacing_get_reach (double rate_hz)
{
  const DplPulseSizes sizes = dpl_pulse_get_sizes (rate_hz);

  return sizes.reach + sizes.flank + STRIDE;
}

/* Sums the leads' curvatures from sample `start`, in whole strides. A gap has none. */
DPL_KERNEL (sum_curvature, (const DplBlock *block, gssize lag, gsize start, gsize n, float *curvature, float *mean),
            (block, lag, start, n, curvature, mean))
{
  const gsize length = block->length;
  const float *first = block->mv + start, *end = first + block->n_leads * length;
  DplVec total = { 0 };

  for (gsize i = 0; i < n; i += STRIDE) {
    DplVec sums[STRIDE / DPL_LANES] = { 0 };

    for (const float *mv = first + i; mv < end; mv += length) {
#pragma GCC unroll 4
      for (gsize v = 0; v < G_N_ELEMENTS (sums); v++) {
        const float *at = mv + v * DPL_LANES;
        const DplVec here = dpl_vec_load (at),
                     bend = dpl_vec_abs ((here - dpl_vec_load (at - lag)) + (here - dpl_vec_load (at + lag)));

        sums[v] += (DplVec) ((bend > 0) & (DplVecMask) bend);
      }
    }
#pragma GCC unroll 4
    for (gsize v = 0; v < G_N_ELEMENTS (sums); v++)
      dpl_vec_store (curvature + i + v * DPL_LANES, sums[v]);
    total += (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }
  *mean = dpl_vec_sum (total) / (float) n;
}

/* Moves `index` on, by whole vectors, to the first that holds a value over `threshold`. */
DPL_KERNEL (skip_to_over, (const float *values, gsize n, float threshold, gsize *index),
            (values, n, threshold, index))
{
  gsize i = *index;

  while (i + STRIDE <= n && !dpl_vec_any ((dpl_vec_load (values + i) > threshold) |
                                          (dpl_vec_load (values + i + DPL_LANES) > threshold) |
                                          (dpl_vec_load (values + i + 2 * DPL_LANES) > threshold) |
                                          (dpl_vec_load (values + i + 3 * DPL_LANES) > threshold)))
    i += STRIDE;
  while (i < n && !dpl_vec_any (dpl_vec_load (values + i) > threshold))
    i += DPL_LANES;
  *index = i;
}

typedef enum {
  SPIKE_NONE,
  SPIKE_SHARP,
  SPIKE_RINGING,
} SpikeKind;

/* There is a spike if the leads that show one make up most of the curvature at a sample. */
static SpikeKind
judge_peak (const DplBlock *block, gsize sample, const DplPulseSizes *sizes, float curvature)
{
  float sharp = 0, ringing = 0;

  for (guint lead = 0; lead < block->n_leads; lead++) {
    const float *mv = dpl_block_lead (block, lead) + sample;

    if (dpl_pulse_is_sharp (mv, sizes))
      sharp += fabsf (dpl_pulse_get_bend (mv, sizes->lag));
    else if (dpl_pulse_rings (mv, sizes))
      ringing += fabsf (dpl_pulse_get_bend (mv, sizes->lag));
  }
  return !(sharp + ringing > curvature / 2) ? SPIKE_NONE : sharp >= ringing ? SPIKE_SHARP : SPIKE_RINGING;
}

static gboolean
is_peak (const float *value, gssize reach)
{
  for (gssize i = 1; i <= reach; i++)
    if (value[-i] >= value[0] || value[i] > value[0])
      return FALSE;
  return TRUE;
}

static double
measure_recorded_s (const DplBlock *block)
{
  gsize n = 0;

  for (gsize i = 0; i < block->length; i++)
    n += !isnan (block->mv[i]);
  return (double) n / block->rate_hz;
}

void
dpl_pacing_find_spikes (const DplBlock *block, GArray *spikes_s)
{
  const DplPulseSizes sizes = dpl_pulse_get_sizes (block->rate_hz);
  const gsize start = (gsize) sizes.reach, core = 2 * (gsize) sizes.core;

  if (block->rate_hz < LOWEST_RATE_HZ || block->length <= 2 * (gsize) dpl_pacing_get_reach (block->rate_hz))
    return;

  const gsize n = (block->length - 2 * start) / STRIDE * STRIDE;
  g_autofree float *curvature = g_new (float, n);
  float mean;

  sum_curvature (block, sizes.lag, start, n, curvature, &mean);

  const float threshold = OVER_MEAN * mean;
  g_autoptr (GArray) sharp_s = g_array_new (FALSE, FALSE, sizeof (double)),
                     all_s = g_array_new (FALSE, FALSE, sizeof (double));
  for (gsize at = 0; skip_to_over (curvature, n, threshold, &at), at < n; at += DPL_LANES) {
    for (gsize i = MAX (at, core); i < MIN (at + DPL_LANES, n - core); i++) {
      if (curvature[i] <= threshold || !is_peak (curvature + i, (gssize) core))
        continue;

      const SpikeKind kind = judge_peak (block, start + i, &sizes, curvature[i]);
      const double time_s = (double) (block->span.start + (gint64) (start + i)) / block->rate_hz;
      if (kind != SPIKE_NONE)
        g_array_append_val (all_s, time_s);
      if (kind == SPIKE_SHARP)
        g_array_append_val (sharp_s, time_s);
    }
  }

  const GArray *kept_s = all_s->len > sharp_s->len && (all_s->len - sharp_s->len) * LONGEST_RINGING_INTERVAL_S >
                                                          measure_recorded_s (block)
                             ? all_s
                             : sharp_s;
  g_array_append_vals (spikes_s, kept_s->data, kept_s->len);
}

/* For each beat, how long before its R the last spike came; NaN if none did. */
static float *
find_lead_times (const GArray *spikes_s, const GArray *beats)
{
  float *leads_s = g_new (float, beats->len + 1);

  for (guint b = 0, s = 0; b < beats->len; b++) {
    const double r_s = g_array_index (beats, DplBeat, b).r_s;

    leads_s[b] = NAN;
    for (; s < spikes_s->len && r_s - g_array_index (spikes_s, double, s) >= LATEST_VENTRICULAR_S; s++)
      if (r_s - g_array_index (spikes_s, double, s) <= EARLIEST_ATRIAL_S)
        leads_s[b] = (float) (r_s - g_array_index (spikes_s, double, s));
  }
  return leads_s;
}

void
dpl_pacing_flag_beats (GArray *spikes_s, GArray *beats)
{
  g_autofree float *leads_s = find_lead_times (spikes_s, beats);
  guint n_showing = 0;

  for (guint b = 0; b < beats->len; b++) {
    guint n_alike = 0;

    for (guint k = b; !isnan (leads_s[b]) && k < MIN (b + AMONG_BEATS, beats->len); k++)
      n_alike += fabsf (leads_s[k] - leads_s[b]) < ALIKE_S;
    n_showing += n_alike >= FEWEST_ALIKE;
  }
  if (n_showing <= LEAST_PACED_SHARE * beats->len)
    g_array_set_size (spikes_s, 0);
  for (guint b = 0; spikes_s->len > 0 && b < beats->len; b++)
    if (leads_s[b] <= EARLIEST_VENTRICULAR_S)
      g_array_index (beats, DplBeat, b).flags |= DPL_BEAT_PACED;
}
