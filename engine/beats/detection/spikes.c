#include "engine/beats/detection/spikes.h"

#include "engine/beats/detection/pulse.h"

/* A pacing pulse lasts under 2 ms, but a recorder's own filters spread it over several samples, and it has a tail.
 */
#define BEFORE_S 0.006
#define AFTER_S 0.010
#define FEWEST_SAMPLES 3

/* A pulse that rings is bridged this far to each side, once the ripple has been averaged out to four times as far.
 */
#define RINGING_S 0.028f
#define RIPPLE_BRIDGES 4
#define RIPPLE_HZ 48 /* about where monitors cut off */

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

static gboolean
rings (const DplBlock *block, gssize centre, const DplPulseSizes *sizes)
{
  float votes = 0;

  if (centre < sizes->reach || centre + sizes->reach >= (gssize) block->length)
    return FALSE;
  for (guint lead = 0; lead < block->n_leads; lead++) {
    const float *mv = dpl_block_lead (block, lead) + centre;
    const float bend = fabsf (dpl_pulse_get_bend (mv, sizes->lag));

    votes += dpl_pulse_rings (mv, sizes) ? bend : dpl_pulse_is_sharp (mv, sizes) ? -bend : 0;
  }
  return votes > 0;
}

/* Cancels a ripple in `n` samples, by the mean of each and those half a period to either side. */
static void
remove_ripple (float *mv, gssize n, double half_period)
{
  const gssize whole = (gssize) half_period;
  const float far = (float) (half_period - (double) whole), near = 1 - far;
  g_autofree float *smooth = g_new (float, n);

  for (gssize i = 0; i < n; i++)
    smooth[i] =
        (2 * mv[i] + near * (mv[i - whole] + mv[i + whole]) + far * (mv[i - whole - 1] + mv[i + whole + 1])) / 4;
  for (gssize i = 0; i < n; i++)
    mv[i] = isnan (smooth[i]) ? mv[i] : smooth[i];
}

/* Draws a line from sample `first` to sample `last`, or level from one of them if the other is missing. */
static void
draw_line (float *mv, gssize length, gssize first, gssize last)
{
  const float before = first >= 0 ? mv[first] : NAN, after = last < length ? mv[last] : NAN;
  const float from = isnan (before) ? after : before, to = isnan (after) ? from : after;

  for (gssize i = MAX (first + 1, 0); i < MIN (last, length) && !isnan (from); i++)
    if (!isnan (mv[i]))
      mv[i] = from + (to - from) * (float) (i - first) / (float) (last - first);
}

void
dpl_spikes_bridge (const GArray *spikes_s, DplBlock *block)
{
  const DplPulseSizes sizes = dpl_pulse_get_sizes (block->rate_hz);
  const gssize length = (gssize) block->length;

  if (spikes_s == NULL)
    return;
  for (gsize i = dpl_spikes_find_from (spikes_s, (double) block->span.start / block->rate_hz); i < spikes_s->len;
       i++) {
    const gssize centre = llround (g_array_index (spikes_s, double, i) * block->rate_hz) - block->span.start;

    if (centre >= length)
      break;

    const gboolean ringing = rings (block, centre, &sizes);
    const gssize before = MAX (lround ((ringing ? RINGING_S : BEFORE_S) * block->rate_hz), FEWEST_SAMPLES);
    const gssize after = MAX (lround ((ringing ? RINGING_S : AFTER_S) * block->rate_hz), FEWEST_SAMPLES);
    for (guint lead = 0; lead < block->n_leads; lead++) {
      float *mv = dpl_block_lead (block, lead);

      for (gssize reach = RIPPLE_BRIDGES * before; ringing && reach > before; reach -= before)
        remove_ripple (mv + centre - reach, 2 * reach + 1, block->rate_hz / RIPPLE_HZ / 2);
      draw_line (mv, length, centre - before, centre + after);
    }
  }
}

DplBlock *
dpl_spikes_read_without (const GArray *spikes_s, const DplFilter *filter, const DplRecording *recording,
                         const guint *channels, guint n_channels, DplSpan span, GError **error)
{
  const gint64 margin = 2 * dpl_pulse_get_sizes (recording->rate_hz).reach;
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
