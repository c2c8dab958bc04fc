#include "engine/patch/band.h"

#define LONGEST_FILTERED_GAP_S 0.25

void
dpl_band_bridge (DplBlock *block, double longest_s)
{
  const gssize longest = (gssize) (longest_s * block->rate_hz);

  for (guint lead = 0; lead < block->n_leads; lead++) {
    float *mv = dpl_block_lead (block, lead);

    for (gssize i = 0, last = -1; i < (gssize) block->length; i++) {
      if (isnan (mv[i]))
        continue;
      for (gssize k = last + 1; last >= 0 && i - last - 1 <= longest && k < i; k++)
        mv[k] = mv[last] + (mv[i] - mv[last]) * (float) (k - last) / (float) (i - last);
      last = i;
    }
  }
}

DplBlock *
dpl_band_read (const DplFilter *filter, const DplRecording *recording, const guint *channels, guint n_channels,
               DplSpan span, GError **error)
{
  const DplSpan wide =
      dpl_span_intersect (dpl_filter_widen (filter, span, recording->rate_hz), (DplSpan){ 0, recording->length });
  g_autoptr (DplBlock) block = dpl_recording_read (recording, channels, n_channels, wide, error);

  if (block == NULL)
    return NULL;

  g_autoptr (DplBlock) raw = dpl_block_slice (block, span);
  dpl_band_bridge (block, LONGEST_FILTERED_GAP_S);
  dpl_filter_apply (filter, block);

  DplBlock *filtered = dpl_block_slice (block, span);
  for (gsize i = 0; i < filtered->length * n_channels; i++)
    if (isnan (raw->mv[i]))
      filtered->mv[i] = NAN;
  return filtered;
}

DplBlock *
dpl_band_read_all (const DplFilter *filter, const DplRecording *recording, DplSpan span, GError **error)
{
  guint channels[DPL_MAX_LEADS];

  g_return_val_if_fail (recording->n_channels <= DPL_MAX_LEADS, NULL);
  for (guint i = 0; i < recording->n_channels; i++)
    channels[i] = i;
  return dpl_band_read (filter, recording, channels, recording->n_channels, span, error);
}
