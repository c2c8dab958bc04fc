#include "engine/telemetry/live-detector.h"

#include "engine/base/stats.h"

#include <math.h>
#include <string.h>

#define LEARNING_S 2.0   /* holds a beat at any rate down to 30 bpm */
#define REFRACTORY_S 0.2 /* no heart beats again sooner */
#define FLOOR_MV 0.025   /* after the gain; a narrow QRS of about 0.05 mV */
#define PEAK_FALL 0.7    /* a hill has ended when the signal is down to this share of its top */
#define PEAK_WAIT_S 0.1  /* or when it has not risen for so long */

/* The safety time covers a PR interval, and is well short of the next beat. */
#define SAFETY_SHARE 0.35
#define SAFETY_MOST_S 0.3

#define RR_LIMIT_SHARE 1.6 /* between a compensatory pause and a missed beat */
#define RR_LIMIT_MOST_S 2.5
#define FIRST_RR_S 1.0
#define BLANKING_MOST_RR_S 1.5 /* the QT interval grows little at slower rates */
#define SHRUNK_SHARE 0.25      /* of the QRS level: a beat this small after a silence starts the levels afresh */

/* Past this long with no beat the thresholds halve in every like time, so that a lead which has shrunk is found
 * again. It is slow enough that the P waves of a ventricular standstill do not hide the pause. */
#define FADE_AFTER_S 5.0
#define FADE_HALF_S 2.0

static double
setting (const DplLiveDetector *detector, DplRecorderSetting which)
{
  return detector->settings.values[which];
}

static void
start_learning (DplLiveDetector *detector)
{
  detector->learning_until_s = detector->now_s + LEARNING_S;
  detector->last = (DplLivePeak){ detector->now_s, 0 };
  detector->last_is_beat = FALSE;
  detector->rising = FALSE;
  detector->height_mv = 0;
  detector->n_peaks = detector->n_judged = 0;
  detector->candidate = -1;
  dpl_conditioner_restart (&detector->conditioner);
}

void
dpl_live_detector_init (DplLiveDetector *detector, double rate_hz, const DplRecorderSettings *settings)
{
  g_return_if_fail (rate_hz >= DPL_LIVE_MIN_RATE_HZ);

  *detector = (DplLiveDetector){
    .settings = *settings,
    .rate_hz = rate_hz,
    .group = (guint) ceil (rate_hz / DPL_CONDITIONER_MAX_RATE_HZ),
    .in_gap = TRUE,
    .rr_s = FIRST_RR_S,
  };
  dpl_conditioner_init (&detector->conditioner, rate_hz / detector->group);
  start_learning (detector);
}

void
dpl_live_detector_configure (DplLiveDetector *detector, const DplRecorderSettings *settings)
{
  detector->settings = *settings;
}

/* Heights are kept before the gain, so that changing it disturbs nothing that was learnt. */
static double
get_floor_mv (const DplLiveDetector *detector)
{
  return FLOOR_MV / setting (detector, DPL_RECORDER_GAIN);
}

/* The setting is the window's length at 60 bpm. It shortens with the RR as the QT interval does. */
static gboolean
is_blanking (const DplLiveDetector *detector, DplLivePeak after, double time_s)
{
  return after.height_mv > 0 && time_s - after.time_s < setting (detector, DPL_RECORDER_BLANKING_MS) / 1000 *
                                                            sqrt (MIN (detector->rr_s, BLANKING_MOST_RR_S));
}

/* `share` is 1 for threshold 1, and less for threshold 2. */
static double
get_threshold_mv (const DplLiveDetector *detector, DplLivePeak after, double time_s, double share)
{
  const double silent_s = time_s - after.time_s;
  const double between = 1 - setting (detector, DPL_RECORDER_OUTSIDE_PERCENT) / 100;
  double mv = share * (detector->noise_mv + between * (detector->qrs_mv - detector->noise_mv));

  if (silent_s > FADE_AFTER_S)
    mv *= exp2 ((FADE_AFTER_S - silent_s) / FADE_HALF_S);
  mv = MAX (mv, get_floor_mv (detector));
  if (!is_blanking (detector, after, time_s))
    return mv / setting (detector, DPL_RECORDER_OUTSIDE_GAIN);
  return MAX (mv, (1 - setting (detector, DPL_RECORDER_INSIDE_PERCENT) / 100) * after.height_mv);
}

static gboolean
passes (const DplLiveDetector *detector, DplLivePeak peak, double share)
{
  return (!detector->last_is_beat || peak.time_s - detector->last.time_s >= REFRACTORY_S) &&
         peak.height_mv > get_threshold_mv (detector, detector->last, peak.time_s, share);
}

static double
get_median (const double history[DPL_LIVE_HISTORY])
{
  double copy[DPL_LIVE_HISTORY];

  memcpy (copy, history, sizeof copy);
  return dpl_median (copy, DPL_LIVE_HISTORY);
}

static void
drop_peaks (DplLiveDetector *detector, guint n)
{
  detector->n_peaks -= n;
  memmove (detector->peaks, detector->peaks + n, detector->n_peaks * sizeof *detector->peaks);
  detector->n_judged = 0;
  detector->candidate = -1;
}

static void
set_levels (DplLiveDetector *detector, double qrs_mv, double noise_mv)
{
  for (guint i = 0; i < DPL_LIVE_HISTORY; i++) {
    detector->heights_mv[i] = qrs_mv;
    detector->noises_mv[i] = noise_mv;
    detector->rrs_s[i] = NAN;
  }
  detector->qrs_mv = qrs_mv;
  detector->noise_mv = noise_mv;
}

/* Makes a peak a beat. The peaks before it were noise, and those after it are judged afresh. */
static void
accept (DplLiveDetector *detector, guint index)
{
  const DplLivePeak beat = detector->peaks[index];
  const guint slot = detector->n_history++ % DPL_LIVE_HISTORY;
  double noise_mv = 0;

  for (guint i = 0; i < index; i++)
    if (detector->peaks[i].time_s - detector->last.time_s >= REFRACTORY_S &&
        beat.time_s - detector->peaks[i].time_s > PEAK_WAIT_S)
      noise_mv = MAX (noise_mv, detector->peaks[i].height_mv);
  if (beat.time_s - detector->last.time_s > FADE_AFTER_S &&
      beat.height_mv < detector->noise_mv + SHRUNK_SHARE * detector->qrs_mv)
    set_levels (detector, beat.height_mv, 0);

  /* Medians, so that neither an artefact nor a large ectopic beat lifts the threshold over the next. */
  detector->heights_mv[slot] = beat.height_mv;
  detector->noises_mv[slot] = MIN (noise_mv, beat.height_mv);
  detector->qrs_mv = get_median (detector->heights_mv);
  detector->noise_mv = get_median (detector->noises_mv);
  if (detector->last_is_beat) {
    detector->rrs_s[slot] = beat.time_s - detector->last.time_s;
    detector->rr_s = get_median (detector->rrs_s);
  }
  detector->last = beat;
  detector->last_is_beat = TRUE;
  if (detector->n_beats < DPL_LIVE_MAX_PEAKS)
    detector->beats_s[detector->n_beats++] = beat.time_s;
  drop_peaks (detector, index + 1);
}

static double
get_safety_s (const DplLiveDetector *detector)
{
  return CLAMP (SAFETY_SHARE * detector->rr_s, REFRACTORY_S, SAFETY_MOST_S);
}

/* The largest judged peak above threshold 2, or -1. */
static int
search_back (const DplLiveDetector *detector)
{
  const double share = setting (detector, DPL_RECORDER_THRESHOLD2_PERCENT) / 100;
  int best = -1;

  for (guint i = 0; i < detector->n_judged; i++)
    if ((best < 0 || detector->peaks[i].height_mv > detector->peaks[best].height_mv) &&
        passes (detector, detector->peaks[i], share))
      best = (int) i;
  return best;
}

/* Goes through the peaks in time order, and through the deadlines that fall between them, up to `until_s`. */
static void
judge (DplLiveDetector *detector, double until_s)
{
  for (;;) {
    const gboolean more = detector->n_judged < detector->n_peaks;
    const double time_s = more ? detector->peaks[detector->n_judged].time_s : until_s;

    if (detector->candidate >= 0) {
      const DplLivePeak held = detector->peaks[detector->candidate];

      if (time_s - held.time_s > get_safety_s (detector))
        accept (detector, (guint) detector->candidate);
      else if (!more)
        return;
      else if (detector->peaks[detector->n_judged++].height_mv > held.height_mv)
        detector->candidate = (int) detector->n_judged - 1;
      continue;
    }
    if (time_s - detector->last.time_s > MIN (RR_LIMIT_SHARE * detector->rr_s, RR_LIMIT_MOST_S)) {
      detector->candidate = search_back (detector);
      if (detector->candidate >= 0) {
        detector->n_judged = (guint) detector->candidate + 1;
        continue;
      }
    }
    if (!more)
      return;
    if (passes (detector, detector->peaks[detector->n_judged++], 1))
      detector->candidate = (int) detector->n_judged - 1;
  }
}

static void
finish_learning (DplLiveDetector *detector)
{
  double highest_mv = 0;

  for (guint i = 0; i < detector->n_peaks; i++)
    highest_mv = MAX (highest_mv, detector->peaks[i].height_mv);

  /* After a gap, a first stretch that holds no beat or an artefact must not undo what was known. */
  if (detector->n_history < DPL_LIVE_HISTORY)
    set_levels (detector, highest_mv, 0);
  detector->learning_until_s = NAN;
}

static void
end_hill (DplLiveDetector *detector)
{
  detector->rising = FALSE;
  if (detector->n_peaks == DPL_LIVE_MAX_PEAKS)
    drop_peaks (detector, 1);
  detector->peaks[detector->n_peaks++] = detector->top;
}

static void
follow (DplLiveDetector *detector, float mv)
{
  const double before_mv = detector->height_mv, height_mv = dpl_conditioner_push (&detector->conditioner, mv);

  detector->height_mv = height_mv;
  if (detector->rising ? height_mv > detector->top.height_mv : height_mv > before_mv) {
    detector->top = (DplLivePeak){ detector->now_s, height_mv };
    detector->rising = TRUE;
  } else if (detector->rising && (height_mv < PEAK_FALL * detector->top.height_mv ||
                                  detector->now_s - detector->top.time_s > PEAK_WAIT_S)) {
    end_hill (detector);
  }
  if (detector->now_s >= detector->learning_until_s)
    finish_learning (detector);
  if (isnan (detector->learning_until_s))
    judge (detector, detector->rising ? detector->top.time_s : detector->now_s);
}

void
dpl_live_detector_finish (DplLiveDetector *detector)
{
  if (detector->in_gap)
    return;

  /* The last sample is held until the filters have given up what they still delay. */
  const double step_s = detector->group / detector->rate_hz;
  for (long i = lround (detector->conditioner.delay_s / step_s); i > 0; i--) {
    detector->now_s += step_s;
    follow (detector, detector->last_mv);
  }
  if (detector->rising)
    end_hill (detector);
  if (!isnan (detector->learning_until_s))
    finish_learning (detector);
  for (judge (detector, detector->now_s); detector->candidate >= 0; judge (detector, detector->now_s))
    accept (detector, (guint) detector->candidate);
  detector->in_gap = TRUE;
}

void
dpl_live_detector_push (DplLiveDetector *detector, float mv)
{
  detector->n_beats = detector->n_taken = 0;
  detector->n_samples++;
  detector->group_sum += mv;
  if (++detector->n_grouped < detector->group)
    return;

  const float mean_mv = (float) (detector->group_sum / detector->group);
  detector->group_sum = 0;
  detector->n_grouped = 0;
  if (!isfinite (mean_mv))
    dpl_live_detector_finish (detector);
  detector->now_s = ((double) detector->n_samples - (detector->group + 1) / 2.0) / detector->rate_hz -
                    detector->conditioner.delay_s;
  if (!isfinite (mean_mv))
    return;
  if (detector->in_gap) {
    start_learning (detector);
    detector->in_gap = FALSE;
  }
  detector->last_mv = mean_mv;
  follow (detector, mean_mv);
}

gboolean
dpl_live_detector_take_beat (DplLiveDetector *detector, double *r_s)
{
  if (detector->n_taken == detector->n_beats)
    return FALSE;
  *r_s = MAX (detector->beats_s[detector->n_taken], 0);
  detector->n_taken++;
  return TRUE;
}

double
dpl_live_detector_get_settled_s (const DplLiveDetector *detector)
{
  if (detector->in_gap)
    return detector->now_s;
  if (!isnan (detector->learning_until_s) ||
      detector->now_s - detector->last.time_s <= MIN (RR_LIMIT_SHARE * detector->rr_s, RR_LIMIT_MOST_S))
    return detector->last.time_s;
  if (detector->candidate >= 0)
    return detector->peaks[detector->candidate].time_s;
  return detector->rising ? detector->top.time_s : detector->now_s;
}

DplLiveView
dpl_live_detector_get_view (const DplLiveDetector *detector)
{
  const double gain = setting (detector, DPL_RECORDER_GAIN), now_s = detector->now_s;
  DplLiveView view = { now_s, detector->in_gap ? NAN : gain * detector->height_mv, NAN, NAN, FALSE };

  if (detector->in_gap || !isnan (detector->learning_until_s))
    return view;

  /* A held candidate is shown as the beat that it almost always becomes. */
  const DplLivePeak after = detector->candidate >= 0 ? detector->peaks[detector->candidate] : detector->last;
  const double share = setting (detector, DPL_RECORDER_THRESHOLD2_PERCENT) / 100;
  view.threshold1_mv = gain * get_threshold_mv (detector, after, now_s, 1);
  view.threshold2_mv = gain * get_threshold_mv (detector, after, now_s, share);
  view.blanking = is_blanking (detector, after, now_s);
  return view;
}

gboolean
dpl_live_detector_is_in_gap (const DplLiveDetector *detector)
{
  return detector->in_gap;
}
