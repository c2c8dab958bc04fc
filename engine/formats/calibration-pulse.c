/* Some carts end a recording with zeros and a square pulse of 1 mV in every lead, which is no beat and no pause. */
#include "engine/formats/reader.h"

#define LONGEST_RECORDING_S 60
#define LONGEST_TAIL_S 3
#define SHORTEST_PULSE_S 0.04
#define TOLERANCE_MV 0.011 /* two steps of a usual converter */

static gboolean
all_leads_are_at (const DplBlock *block, gsize sample, double level_mv)
{
  for (guint lead = 0; lead < block->n_leads; lead++)
    if (!(fabs (dpl_block_lead (block, lead)[sample] - level_mv) <= TOLERANCE_MV))
      return FALSE;
  return TRUE;
}

gboolean
dpl_trim_calibration_pulse (DplRecording *recording, GError **error)
{
  guint channels[DPL_MAX_LEADS];
  const guint n_channels = dpl_recording_list_ecg (recording, channels);
  const gint64 tail = MIN ((gint64) (LONGEST_TAIL_S * recording->rate_hz), recording->length / 2);

  if (n_channels < 2 || tail == 0 || dpl_recording_get_duration_s (recording) > LONGEST_RECORDING_S)
    return TRUE;

  g_autoptr (DplBlock) block = dpl_recording_read (recording, channels, n_channels,
                                                   (DplSpan){ recording->length - tail, recording->length }, error);
  if (block == NULL)
    return FALSE;

  gsize kept = block->length, n_high = 0;
  for (; kept > 0 && (all_leads_are_at (block, kept - 1, 0) || all_leads_are_at (block, kept - 1, 1)); kept--)
    n_high += all_leads_are_at (block, kept - 1, 1);
  if (kept == 0 || (double) n_high < SHORTEST_PULSE_S * recording->rate_hz)
    return TRUE;

  const double end_s = (double) (block->span.start + (gint64) kept) / recording->rate_hz;
  for (guint i = 0; i < recording->n_channels; i++)
    recording->channels[i].length =
        MIN (recording->channels[i].length, llround (end_s * recording->channels[i].rate_hz));
  dpl_warn (recording->warnings, "calibration-pulse", _ ("The calibration pulse after %.2f s is left out."), end_s);
  return dpl_recording_finish (recording, error);
}
