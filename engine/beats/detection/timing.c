#include "engine/beats/detection/timing.h"

#include <math.h>

/* Irregularity is judged over this many beats to each side, and on no fewer comparisons than so many. */
#define REACH 24
#define FEWEST_COMPARISONS 5

/* Two intervals agree within this share. A rhythm has a pattern if, at some lag, this share of its intervals do. */
#define AGREEMENT 0.065f
#define PATTERN_SHARE 0.4f
#define LONGEST_LAG 3
#define LAG_EXTRA 0.2 /* more, at the lags of bigeminy and trigeminy, which are more chances to pass */

/* A beat is early under this share of the intervals before it; to carry a run on, under a smaller. Unlike
 * the quickening of a sinus rhythm, it comes abruptly, and is followed by a pause or very early. */
#define EARLY 0.85f
#define EARLY_IN_RUN 0.8
#define VERY_EARLY 0.75
#define ABRUPT 0.88 /* of the interval before */
#define PAUSE 1.15  /* times its own */
#define N_RECENT 3
#define LONGEST_RUN 200 /* beats, after which the new rate is the usual one */

/* A run of this many beats, at under 100 a minute, is the ordinary rhythm coming back after a slow stretch. */
#define ORDINARY_RUN 12
#define ORDINARY_RR_S 0.6

static gboolean
is_conducted (const DplBeat *beat)
{
  return beat->label == DPL_CLASS_N || beat->label == DPL_CLASS_S;
}

/* NaN unless both of its beats are conducted. */
static double
get_conducted_rr_s (const DplBeat *beats, gsize index)
{
  return index > 0 && is_conducted (&beats[index]) && is_conducted (&beats[index - 1])
             ? dpl_beats_get_rr_s (beats, index)
             : NAN;
}

typedef struct {
  int n_compared[LONGEST_LAG], n_agreeing[LONGEST_LAG];
} Tally;

static void
count_beat (Tally *tally, const DplBeat *beats, gsize index, int sign)
{
  const double rr_s = get_conducted_rr_s (beats, index);

  for (gsize lag = 1; lag <= MIN (LONGEST_LAG, index); lag++) {
    const double change_s = fabs (rr_s - get_conducted_rr_s (beats, index - lag));

    tally->n_compared[lag - 1] += sign * !isnan (change_s);
    tally->n_agreeing[lag - 1] += sign * (change_s < AGREEMENT * rr_s);
  }
}

guint8 *
dpl_timing_find_irregular (const DplBeat *beats, gsize n_beats)
{
  guint8 *irregular = g_new (guint8, n_beats + 1);
  Tally tally = { { 0 } };

  for (gsize i = 0; i < MIN (REACH, n_beats); i++)
    count_beat (&tally, beats, i, 1);
  for (gsize i = 0; i < n_beats; i++) {
    if (i + REACH < n_beats)
      count_beat (&tally, beats, i + REACH, 1);
    if (i > REACH)
      count_beat (&tally, beats, i - REACH - 1, -1);

    irregular[i] = tally.n_compared[0] >= FEWEST_COMPARISONS;
    for (gsize lag = 0; lag < LONGEST_LAG; lag++)
      if (tally.n_compared[lag] >= FEWEST_COMPARISONS &&
          tally.n_agreeing[lag] >= (PATTERN_SHARE + (lag > 0) * LAG_EXTRA) * tally.n_compared[lag])
        irregular[i] = FALSE;
  }
  return irregular;
}

static double
get_middle (const double values[N_RECENT])
{
  return MAX (MIN (values[0], values[1]), MIN (MAX (values[0], values[1]), values[2]));
}

/* Starts the recent intervals from the first that there are at or after `index`. */
static void
restart (double recent_s[N_RECENT], const DplBeat *beats, gsize index, gsize n_beats)
{
  static const gsize farthest = 12;
  gsize n = 0;

  for (gsize i = index; i < MIN (index + farthest, n_beats) && n < N_RECENT; i++)
    if (!isnan (recent_s[n] = get_conducted_rr_s (beats, i)))
      n++;
  for (; n < N_RECENT; n++)
    recent_s[n] = n > 0 ? recent_s[0] : NAN;
}

void
dpl_timing_label_premature (DplBeat *beats, gsize n_beats)
{
  g_autofree guint8 *irregular = dpl_timing_find_irregular (beats, n_beats);
  double recent_s[N_RECENT] = { NAN, NAN, NAN }; /* between beats that were on time */
  gsize n_seen = 0, run = 0;

  for (gsize i = 1; i < n_beats; i++) {
    const double rr_s = get_conducted_rr_s (beats, i);

    if (isnan (recent_s[0]) || (beats[i].flags & DPL_BEAT_AFTER_GAP) || run >= LONGEST_RUN)
      restart (recent_s, beats, i, n_beats);

    const double usual_s = get_middle (recent_s), last_s = dpl_beats_get_rr_s (beats, i - 1);
    const double next_s = i + 1 < n_beats ? dpl_beats_get_rr_s (beats, i + 1) : NAN;
    const gboolean early = rr_s < (run > 0 ? EARLY_IN_RUN : EARLY) * usual_s;
    const gboolean abrupt =
        run > 0 || (!(rr_s > ABRUPT * last_s) && (next_s > PAUSE * rr_s || rr_s < VERY_EARLY * usual_s));
    if (early && abrupt && !irregular[i] && !((beats[i].flags | beats[i - 1].flags) & DPL_BEAT_NOISY)) {
      beats[i].label = DPL_CLASS_S;
      if (++run == ORDINARY_RUN && beats[i].r_s - beats[i - run].r_s > ORDINARY_RUN * ORDINARY_RR_S) {
        for (; run > 0; run--)
          beats[i + 1 - run].label = DPL_CLASS_N;
        recent_s[0] = NAN;
      }
      continue;
    }
    if (!isnan (rr_s) && (run == 0 || rr_s < usual_s))
      recent_s[n_seen++ % N_RECENT] = rr_s;
    run = 0;
  }
}
