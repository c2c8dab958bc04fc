#include "engine/beats/detection/spikes.h"

/* A pacing pulse lasts under 2 ms, but a recorder's own filters spread it over several samples, and it has a tail.
 */
#define BEFORE_S 0.006
#define AFTER_S 0.010
#define FEWEST_SAMPLES 3

static DplSpan
get_bridge (double spike_s, double rate_hz)
{
  const gint64 centre = llround (spike_s * rate_hz);

  return (DplSpan){ centre - MAX (llround (BEFORE_S * rate_hz), FEWEST_SAMPLES),
                    centre + MAX (llround (AFTER_S * rate_hz), FEWEST_SAMPLES) + 1 };
}

gsize
dpl_spikes_find_from (const GArray *spikes_s, double time_s)
{
  gsize low = 0, high = spikes_s->len;

  while (low < high) {
    const gsize middle = (low + high) / 2;

    if (g_array_index (spikes_s, double, middle) < time_s)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

void
dpl_spikes_bridge (const GArray *spikes_s, DplBlock *block)
{
  if (spikes_s == NULL)
    return;
  for (gsize i = dpl_spikes_find_from (spikes_s, (double) block->span.start / block->rate_hz); i < spikes_s->len;
       i++) {
    const DplSpan bridge =
        dpl_span_intersect (get_bridge (g_array_index (spikes_s, double, i), block->rate_hz), block->span);
    const gint64 last = dpl_span_length (bridge) - 1;

    if (last < 0)
      break;
    for (guint lead = 0; lead < block->n_leads; lead++) {
      float *mv = dpl_block_lead (block, lead) + (bridge.start - block->span.start);
      const float from = isnan (mv[0]) ? mv[last] : mv[0], to = isnan (mv[last]) ? from : mv[last];

      for (gint64 k = 1; k < last && !isnan (from); k++)
        if (!isnan (mv[k]))
          mv[k] = from + (to - from) * (float) k / (float) last;
    }
  }
}

DplBlock *
dpl_spikes_read_without (const GArray *spikes_s, const DplFilter *filter, const DplRecording *recording,
                         const guint *channels, guint n_channels, DplSpan span, GError **error)
{
  const gint64 margin = 2 * dpl_span_length (get_bridge (0, recording->rate_hz));
  const DplSpan wide =
      dpl_filter_widen (filter, (DplSpan){ span.start - margin, span.end + margin }, recording->rate_hz);
  g_autoptr (DplBlock) block = dpl_recording_read (
      recording, channels, n_channels, dpl_span_intersect (wide, (DplSpan){ 0, recording->length }), error);

  if (block == NULL)
    return NULL;
  dpl_spikes_bridge (spikes_s, block);
  dpl_filter_apply (filter, block);
  return dpl_block_slice (block, span);
}
