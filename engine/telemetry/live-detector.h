/* The event recorder's QRS detector (ES 2 435 215): one lead, causal, in the caller's fixed memory. It never
 * allocates.
 *
 * A peak of the conditioned signal above threshold 1 is held for a safety time, in which a larger one replaces it.
 * With no beat by the RR limit, the largest peak above threshold 2 is taken. In the blanking window after a beat, a
 * peak also needs a share of that beat's height. Times are seconds from the first sample. */
#pragma once

#include "engine/telemetry/conditioner.h"
#include "engine/telemetry/recorder-settings.h"

#define DPL_LIVE_MIN_RATE_HZ 50.0
#define DPL_LIVE_MAX_PEAKS 64 /* since the last beat: several seconds' worth */
#define DPL_LIVE_HISTORY 8    /* beats that the levels and the RR are taken over */

typedef struct {
  double time_s;
  double height_mv;
} DplLivePeak;

/* What the detector sees at one instant, for a clinician to tune it by. Heights are after the input gain. */
typedef struct {
  double time_s; /* behind the input by the filters' delay */
  double height_mv;
  double threshold1_mv, threshold2_mv; /* what a peak here has to pass; NaN while they are being learnt */
  gboolean blanking;
} DplLiveView;

/* All private. */
typedef struct {
  DplRecorderSettings settings;
  DplConditioner conditioner;
  double rate_hz;
  guint group, n_grouped; /* input samples averaged into one, to stay within the conditioner's rate */
  double group_sum;
  gint64 n_samples;

  double now_s, height_mv;
  float last_mv;
  gboolean in_gap, rising;
  double learning_until_s; /* NaN once the levels are known */
  DplLivePeak top;         /* of the hill that the signal is on */

  DplLivePeak peaks[DPL_LIVE_MAX_PEAKS];
  guint n_peaks, n_judged;
  int candidate; /* among the peaks, or -1 */

  DplLivePeak last;
  gboolean last_is_beat; /* and not just where the signal began */
  double heights_mv[DPL_LIVE_HISTORY], noises_mv[DPL_LIVE_HISTORY], rrs_s[DPL_LIVE_HISTORY];
  guint n_history;
  double qrs_mv, noise_mv, rr_s;

  double beats_s[DPL_LIVE_MAX_PEAKS];
  guint n_beats, n_taken;
} DplLiveDetector;

void dpl_live_detector_init (DplLiveDetector *detector, double rate_hz, const DplRecorderSettings *settings);

/* Takes effect from the next sample, and keeps what was learnt. */
void dpl_live_detector_configure (DplLiveDetector *detector, const DplRecorderSettings *settings);

/* The next sample, NaN in a gap. Take the beats that it settles before pushing another. */
void dpl_live_detector_push (DplLiveDetector *detector, float mv);

/* Settles what is still held, as at a gap. For the signal's end. */
void dpl_live_detector_finish (DplLiveDetector *detector);

/* Returns FALSE when there is no further beat. */
gboolean dpl_live_detector_take_beat (DplLiveDetector *detector, double *r_s);

/* The time up to which the absence of a beat is certain. */
double dpl_live_detector_get_settled_s (const DplLiveDetector *detector);

DplLiveView dpl_live_detector_get_view (const DplLiveDetector *detector);

gboolean dpl_live_detector_is_in_gap (const DplLiveDetector *detector);
