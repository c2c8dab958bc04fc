/* The checks on the beats that were found. */
#include "engine/base/i18n.h"
#include "engine/quality/arms.h"
#include "engine/quality/names.h"
#include "engine/quality/quality.h"

/* A median of fewer cannot outvote one bad beat. */
#define ENOUGH_BEATS 3

/* Noise matters from about a third of the height of a P wave, and wander from that of a T wave; in a tall lead,
 * from a share of its range. */
static const double noisy_mv = 0.04, noisy_share = 0.03, wandering_mv = 0.2, wandering_share = 0.1;
static const double most_noisy_beats = 0.2;

static double
find_range_mv (const DplBlock *block, guint lead)
{
  const float *mv = dpl_block_lead (block, lead);
  float lowest_mv = INFINITY, highest_mv = -INFINITY;

  for (gsize i = 0; i < block->length; i++) {
    lowest_mv = mv[i] < lowest_mv ? mv[i] : lowest_mv;
    highest_mv = mv[i] > highest_mv ? mv[i] : highest_mv;
  }
  return highest_mv - lowest_mv;
}

static void
check_noisy_leads (const DplSource *source, const DplMedianBeat *median, GPtrArray *warnings)
{
  DplChannelSet noisy = 0, wandering = 0;
  double worst_mv = 0;

  for (guint input = 0; input < source->montage->n_inputs; input++) {
    const DplScatter *scatter = &median->scatter[input];
    const double range_mv = find_range_mv (median->inputs, input);

    if (scatter->noise_mv > MAX (noisy_mv, noisy_share * range_mv)) {
      noisy |= 1u << input;
      worst_mv = MAX (worst_mv, scatter->noise_mv);
    } else if (scatter->drift_mv > MAX (wandering_mv, wandering_share * range_mv)) {
      wandering |= 1u << input;
    }
  }

  g_autofree char *noisy_names = dpl_quality_name_channels (source->recording, source->montage->channels, noisy);
  g_autofree char *wandering_names =
      dpl_quality_name_channels (source->recording, source->montage->channels, wandering);

  if (noisy != 0)
    dpl_warn (warnings, "noise",
              _ ("There is noise of up to %.0f µV in %s. Muscle tension, mains hum or poor electrode contact may "
                 "be the cause."),
              1000 * worst_mv, noisy_names);
  if (wandering != 0)
    dpl_warn (warnings, "noise",
              _ ("The baseline wanders in %s. Movement or poor electrode contact may be the cause."),
              wandering_names);
}

static void
check_noisy_beats (const DplBeat *beats, gsize n_beats, GPtrArray *warnings)
{
  gsize n_noisy = 0;

  for (gsize i = 0; i < n_beats; i++)
    n_noisy += (beats[i].flags & DPL_BEAT_NOISY) != 0;
  if (n_noisy > 1 && (double) n_noisy > most_noisy_beats * (double) n_beats)
    dpl_warn (
        warnings, "noise",
        _ ("%.0f %% of the beats lie in noise or have gaps, so their labels and boundaries are less certain."),
        100.0 * (double) n_noisy / (double) n_beats);
}

void
dpl_quality_check_unreadable (const GArray *unreadable, GPtrArray *warnings)
{
  static const double shortest_s = 3;
  guint n = 0;

  for (guint i = 0; i < unreadable->len; i++)
    n += g_array_index (unreadable, DplPeriod, i).end_s - g_array_index (unreadable, DplPeriod, i).start_s >=
         shortest_s;
  if (n > 0)
    dpl_warn (
        warnings, "unreadable",
        dpl_ngettext ("No beats can be made out in %u stretch of 3 s or more. A gap, noise or a loose electrode "
                      "may be the cause, but so may a rhythm with no distinct beats: look at the strip.",
                      "No beats can be made out in %u stretches of 3 s or more. Gaps, noise or a loose electrode "
                      "may be the cause, but so may a rhythm with no distinct beats: look at the strips.",
                      n),
        n);
}

/* Whether most of a group's beats have one of two labels. */
static gboolean
is_mostly (const DplBeat *beats, gsize n_beats, gint32 group, DplBeatClass one, DplBeatClass other)
{
  gssize majority = 0;

  for (gsize i = 0; i < n_beats; i++)
    if (beats[i].group == group)
      majority += beats[i].label == one || beats[i].label == other ? 1 : -1;
  return majority > 0;
}

static void
check_atrial_waves (const DplMedianBeat *median, gboolean conducted, GPtrArray *warnings)
{
  const double p_on_s = median->marks_s[DPL_MARK_P_ON], t_end_s = median->marks_s[DPL_MARK_T_END];
  /* At a fast rate, a P wave that is not seen is in the T wave, or else flutter waves are. */
  const gboolean hidden = conducted && isnan (p_on_s) && !isnan (t_end_s) && median->rr_s < DPL_FAST_RR_S;

  if (hidden || t_end_s > median->rr_s + p_on_s)
    dpl_warn (warnings, "t_overlapped",
              _ ("Atrial waves may lie on the end of the T wave, so QT and the T loop are uncertain."));
  else if (isnan (p_on_s) && median->atria == DPL_ATRIA_P_WAVES)
    dpl_warn (warnings, "p_varies",
              _ ("The P waves differ too much from beat to beat to be averaged, so P and PR are given for single "
                 "beats only."));
}

void
dpl_quality_check_beats (const DplSource *source, const DplBeat *beats, gsize n_beats, const DplMedianBeat *median,
                         GPtrArray *warnings)
{
  if (n_beats == 0)
    dpl_warn (warnings, "few_beats", _ ("No beats were found, so nothing can be measured."));
  else if (median == NULL)
    dpl_warn (warnings, "few_beats", _ ("There is no whole beat to make a median beat from."));
  else if (median->n_beats < ENOUGH_BEATS)
    dpl_warn (warnings, "few_beats",
              dpl_ngettext ("The measurements rest on only %u beat, so noise is not averaged out.",
                            "The measurements rest on only %u beats, so noise is not averaged out.",
                            median->n_beats),
              median->n_beats);
  check_noisy_beats (beats, n_beats, warnings);
  if (median == NULL)
    return;
  check_noisy_leads (source, median, warnings);

  const gboolean conducted = is_mostly (beats, n_beats, median->group, DPL_CLASS_N, DPL_CLASS_S);
  check_atrial_waves (median, conducted, warnings);
  /* A pacemaker may drive the atria too, and then no wave has its usual direction. */
  if (!is_mostly (beats, n_beats, median->group, DPL_CLASS_Q, DPL_CLASS_Q) &&
      dpl_arms_look_swapped (source->montage, median, conducted))
    dpl_warn (warnings, "arms_swapped",
              _ ("Lead I looks upside down. The left and right arm electrodes may have been swapped."));
}
