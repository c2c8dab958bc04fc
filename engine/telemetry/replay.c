#include "engine/telemetry/replay.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/telemetry/live-detector.h"

#define BLOCK_SAMPLES 65536

static void
take_beats (DplLiveDetector *detector, DplPeriod period, gboolean *after_gap, GArray *beats)
{
  for (double r_s; dpl_live_detector_take_beat (detector, &r_s);) {
    DplBeat beat = dpl_beat_at (MIN (period.start_s + r_s, period.end_s));

    if (*after_gap && beats->len > 0)
      beat.flags |= DPL_BEAT_AFTER_GAP;
    *after_gap = FALSE;
    g_array_append_val (beats, beat);
  }
}

GArray *
dpl_recorder_detect (const DplRecording *recording, guint channel, DplSpan span,
                     const DplRecorderSettings *settings, const DplJob *job, GError **error)
{
  g_return_val_if_fail (channel < recording->n_channels, NULL);

  if (recording->rate_hz < DPL_LIVE_MIN_RATE_HZ) {
    dpl_fail (error, DPL_ERROR_TOO_LITTLE, _ ("The recorder’s detector needs at least %g samples a second"),
              DPL_LIVE_MIN_RATE_HZ);
    return NULL;
  }

  g_autoptr (GArray) beats = g_array_new (FALSE, FALSE, sizeof (DplBeat));
  DplRecorderSettings usual;
  DplLiveDetector detector;
  gboolean after_gap = FALSE;

  span = dpl_span_intersect (span, (DplSpan){ 0, recording->length });
  dpl_recorder_settings_init (&usual);
  dpl_live_detector_init (&detector, recording->rate_hz, settings != NULL ? settings : &usual);

  const DplPeriod period = { span.start / recording->rate_hz, (span.end - 1) / recording->rate_hz };
  for (gint64 start = span.start; start < span.end; start += BLOCK_SAMPLES) {
    if (!dpl_job_step (job, (double) (start - span.start) / (double) dpl_span_length (span), error))
      return NULL;

    g_autoptr (DplBlock) block = dpl_recording_read (
        recording, &channel, 1, (DplSpan){ start, MIN (start + BLOCK_SAMPLES, span.end) }, error);
    if (block == NULL)
      return NULL;
    for (gsize i = 0; i < block->length; i++) {
      dpl_live_detector_push (&detector, block->mv[i]);
      take_beats (&detector, period, &after_gap, beats);
      after_gap |= dpl_live_detector_is_in_gap (&detector);
    }
  }
  dpl_live_detector_finish (&detector);
  take_beats (&detector, period, &after_gap, beats);
  return g_steal_pointer (&beats);
}
