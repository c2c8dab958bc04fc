#include "engine/rhythm/rhythm.h"

/* The lowest and highest rates are means over this many intervals, so that one early or late beat sets neither. A
 * recording with no such stretch is judged on its longest. */
#define RATE_INTERVALS 8

static void
count_classes (DplRhythmSummary *summary, const DplBeat *beats, gsize n_beats)
{
  for (gsize i = 0; i < n_beats; i++) {
    summary->n_normal += beats[i].label == DPL_CLASS_N;
    summary->n_supraventricular += beats[i].label == DPL_CLASS_S;
    summary->n_ventricular += beats[i].label == DPL_CLASS_V;
    summary->n_fusion += beats[i].label == DPL_CLASS_F;
    summary->n_other += beats[i].label == DPL_CLASS_Q;
  }
  summary->ventricular_percent = n_beats > 0 ? 100.0 * summary->n_ventricular / (double) n_beats : NAN;
  summary->supraventricular_percent = n_beats > 0 ? 100.0 * summary->n_supraventricular / (double) n_beats : NAN;
}

/* Returns the most intervals that follow one another with no gap. */
static gsize
measure_intervals (DplRhythmSummary *summary, const DplBeat *beats, gsize n_beats)
{
  double total_s = 0;
  gsize n = 0, unbroken = 0, longest = 0;

  for (gsize i = 0; i < n_beats; i++) {
    const double rr_s = dpl_beats_get_rr_s (beats, i);

    unbroken = isnan (rr_s) ? 0 : unbroken + 1;
    longest = MAX (longest, unbroken);
    if (isnan (rr_s))
      continue;
    total_s += rr_s;
    if (n++ == 0 || rr_s > summary->longest_rr_s) {
      summary->longest_rr_s = rr_s;
      summary->longest_rr_at_s = beats[i - 1].r_s;
    }
  }
  summary->mean_bpm = n > 0 ? 60 * (double) n / total_s : NAN;
  return longest;
}

static void
find_extreme_rates (DplRhythmSummary *summary, const DplBeat *beats, gsize n_beats, gsize n_intervals,
                    DplBeatFlags barred)
{
  for (gsize i = 1, unbroken = 0; i < n_beats; i++) {
    unbroken = isnan (dpl_beats_get_rr_s (beats, i)) || ((beats[i].flags | beats[i - 1].flags) & barred)
                   ? 0
                   : unbroken + 1;
    if (unbroken < n_intervals)
      continue;

    const double start_s = beats[i - n_intervals].r_s, middle_s = (start_s + beats[i].r_s) / 2;
    const double rate_bpm = 60 * (double) n_intervals / (beats[i].r_s - start_s);
    if (!(rate_bpm >= summary->lowest_bpm)) {
      summary->lowest_bpm = rate_bpm;
      summary->lowest_at_s = middle_s;
    }
    if (!(rate_bpm <= summary->highest_bpm)) {
      summary->highest_bpm = rate_bpm;
      summary->highest_at_s = middle_s;
    }
  }
}

/* Over the intervals between two N beats. */
static void
measure_variability (DplRhythmSummary *summary, const DplBeat *beats, gsize n_beats)
{
  double n = 0, mean_s = 0, squares = 0, n_changes = 0, change_squares = 0, last_s = NAN;

  for (gsize i = 1; i < n_beats; i++) {
    const double nn_s =
        beats[i].label == DPL_CLASS_N && beats[i - 1].label == DPL_CLASS_N ? dpl_beats_get_rr_s (beats, i) : NAN;

    if (!isnan (nn_s)) {
      const double deviation_s = nn_s - mean_s;

      mean_s += deviation_s / ++n;
      squares += deviation_s * (nn_s - mean_s);
    }
    if (!isnan (nn_s - last_s)) {
      change_squares += (nn_s - last_s) * (nn_s - last_s);
      n_changes++;
    }
    last_s = nn_s;
  }
  summary->sdnn_ms = n > 1 ? 1000 * sqrt (squares / (n - 1)) : NAN;
  summary->rmssd_ms = n_changes > 0 ? 1000 * sqrt (change_squares / n_changes) : NAN;
}

DplRhythmSummary
dpl_rhythm_summarise (const DplBeat *beats, gsize n_beats, const GArray *unreadable, DplPeriod period)
{
  const gsize first = dpl_beats_find_from (beats, n_beats, period.start_s);
  const gsize n = MAX (dpl_beats_find_from (beats, n_beats, period.end_s), first) - first;
  const DplBeat *inside = n > 0 ? beats + first : NULL;
  DplRhythmSummary summary = { .lowest_bpm = NAN,
                               .lowest_at_s = NAN,
                               .highest_bpm = NAN,
                               .highest_at_s = NAN,
                               .longest_rr_s = NAN,
                               .longest_rr_at_s = NAN,
                               .readable_s = period.end_s - period.start_s };

  count_classes (&summary, inside, n);
  measure_variability (&summary, inside, n);

  /* Noise adds and hides beats, so the extremes come from clean signal where there is any. */
  const gsize most_unbroken = measure_intervals (&summary, inside, n),
              n_intervals = CLAMP (most_unbroken, 1, RATE_INTERVALS);
  find_extreme_rates (&summary, inside, n, n_intervals, DPL_BEAT_NOISY);
  if (!(summary.lowest_bpm <= summary.mean_bpm && summary.mean_bpm <= summary.highest_bpm))
    find_extreme_rates (&summary, inside, n, n_intervals, 0);

  for (guint i = 0; unreadable != NULL && i < unreadable->len; i++) {
    const DplPeriod *lost = &g_array_index (unreadable, DplPeriod, i);

    summary.readable_s -= MAX (MIN (lost->end_s, period.end_s) - MAX (lost->start_s, period.start_s), 0);
  }
  summary.readable_s = MAX (summary.readable_s, 0);
  return summary;
}
