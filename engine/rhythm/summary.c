#include "engine/rhythm/rhythm.h"

/* The lowest and highest rates are means over this many intervals, so that one early or late beat sets neither. A
 * recording with no such stretch is judged on its longest. */
#define RATE_INTERVALS 8

/* Beats whose intervals stay within this share of their mean are real, however noisy they look. */
#define STEADY 0.2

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
note_rate (DplRhythmSummary *summary, double rate_bpm, double time_s)
{
  if (!(rate_bpm >= summary->lowest_bpm)) {
    summary->lowest_bpm = rate_bpm;
    summary->lowest_at_s = time_s;
  }
  if (!(rate_bpm <= summary->highest_bpm)) {
    summary->highest_bpm = rate_bpm;
    summary->highest_at_s = time_s;
  }
}

static gboolean
is_steady (const DplBeat *first, gsize n_intervals, double mean_s)
{
  for (gsize i = 0; i < n_intervals; i++)
    if (fabs (first[i + 1].r_s - first[i].r_s - mean_s) > STEADY * mean_s)
      return FALSE;
  return TRUE;
}

static void
find_extreme_rates (DplRhythmSummary *summary, const DplBeat *beats, gsize n_beats, gsize n_intervals,
                    DplBeatFlags doubtful)
{
  for (gsize i = 1, unbroken = 0, sure = 0; i < n_beats; i++) {
    unbroken = isnan (dpl_beats_get_rr_s (beats, i)) ? 0 : unbroken + 1;
    sure = (beats[i].flags | beats[i - 1].flags) & doubtful ? 0 : sure + 1;
    if (unbroken < n_intervals)
      continue;

    const DplBeat *first = &beats[i - n_intervals];
    const double mean_s = (beats[i].r_s - first->r_s) / (double) n_intervals;
    if (sure >= n_intervals || is_steady (first, n_intervals, mean_s))
      note_rate (summary, 60 / mean_s, (first->r_s + beats[i].r_s) / 2);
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
  /* In a few seconds the first and last intervals can carry the mean past every stretch. */
  if (!isnan (summary.mean_bpm))
    note_rate (&summary, summary.mean_bpm, (inside[0].r_s + inside[n - 1].r_s) / 2);

  for (guint i = 0; unreadable != NULL && i < unreadable->len; i++) {
    const DplPeriod *lost = &g_array_index (unreadable, DplPeriod, i);

    summary.readable_s -= MAX (MIN (lost->end_s, period.end_s) - MAX (lost->start_s, period.start_s), 0);
  }
  summary.readable_s = MAX (summary.readable_s, 0);
  return summary;
}
