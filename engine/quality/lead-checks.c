/* The checks on the samples as stored. They look at short windows: all of a short span, and a spread of a long one.
 */
#include "engine/base/i18n.h"
#include "engine/base/stats.h"
#include "engine/leads/identities.h"
#include "engine/quality/names.h"
#include "engine/quality/quality.h"

#include <string.h>

#define MOST_WINDOWS 24
static const double window_s = 2.5; /* holds a beat at any rate above 24 a minute */

/* A lead is flat below this share of the typical lead's range; for a while, below this share of its own. */
static const double flat_share = 0.02;
static const double flat_counts = 2;

/* A clipped wave stays at one extreme value this long, and is this far from it as long before and after. */
static const double clip_s = 0.008, clip_share = 0.05, clip_counts = 12;

/* Rounding, and filters run lead by lead, break the identities by a few per cent of the limb leads' size. */
static const double einthoven_share = 0.1;

/* The range of an ECG on the skin, with a wide allowance. A wrong unit is out by 1000. */
static const double least_range_mv = 0.08, most_range_mv = 20;

typedef struct {
  double range_mv[MOST_WINDOWS]; /* NaN where nothing was recorded */
  double widest_mv, typical_mv;
  guint n_clips;
} LeadSurvey;

typedef struct {
  const DplRecording *recording;
  guint channels[DPL_MAX_LEADS], n_channels, n_windows;
  LeadSurvey leads[DPL_MAX_LEADS];
  double limb_misfit[MOST_WINDOWS]; /* as a share of the limb leads' size; NaN if they cannot be compared */
} Survey;

static const DplChannel *
get_channel (const Survey *survey, guint lead)
{
  return &survey->recording->channels[survey->channels[lead]];
}

/* How many waves are cut off at `limit_mv`. The square edges of a calibration pulse are not a wave's. */
static guint
count_clips (const DplBlock *block, guint lead, float limit_mv, double least_drop_mv, double height_mv)
{
  const float *mv = dpl_block_lead (block, lead);
  const gsize reach = (gsize) MAX (lround (clip_s * block->rate_hz), 2);
  guint n_clips = 0;

  for (gsize start = reach; start < block->length; start++) {
    gsize end = start;

    while (end < block->length && mv[end] == limit_mv)
      end++;
    if (end - start > reach && end + reach <= block->length) {
      const float before_mv = fabsf (mv[start - reach] - limit_mv),
                  after_mv = fabsf (mv[end + reach - 1] - limit_mv);
      const gboolean square =
          fabsf (mv[start - 2] - limit_mv) > 0.8 * height_mv && fabsf (mv[end + 1] - limit_mv) > 0.8 * height_mv;

      n_clips += before_mv > least_drop_mv && after_mv > least_drop_mv && !square;
    }
    start = end;
  }
  return n_clips;
}

static void
survey_lead (Survey *survey, const DplBlock *block, guint lead)
{
  const float *mv = dpl_block_lead (block, lead);
  LeadSurvey *found = &survey->leads[lead];
  float lowest_mv = INFINITY, highest_mv = -INFINITY;
  double mean_mv = 0;

  for (gsize i = 0; i < block->length; i++) {
    lowest_mv = mv[i] < lowest_mv ? mv[i] : lowest_mv;
    highest_mv = mv[i] > highest_mv ? mv[i] : highest_mv;
    mean_mv += mv[i];
  }
  mean_mv /= (double) block->length;

  const double range_mv = highest_mv >= lowest_mv ? highest_mv - lowest_mv : NAN;
  const double least_drop_mv = MAX (clip_share * range_mv, clip_counts * get_channel (survey, lead)->step_mv);
  const float limits_mv[] = { lowest_mv, highest_mv };

  found->range_mv[survey->n_windows] = range_mv;
  for (gsize i = 0; i < G_N_ELEMENTS (limits_mv); i++)
    if (fabs (limits_mv[i] - mean_mv) > 2 * least_drop_mv)
      found->n_clips += count_clips (block, lead, limits_mv[i], least_drop_mv, fabs (limits_mv[i] - mean_mv));
}

static double
find_deviation (const float *mv, gsize length)
{
  double sum = 0, squares = 0;

  for (gsize i = 0; i < length; i++) {
    const double value = mv[i] - mv[0];

    sum += value;
    squares += value * value;
  }
  return sqrt (fabs (squares * (double) length - sum * sum)) / (double) length;
}

/* How far the limb lead that fits worst is from what two others give. Flat leads have their own warning. */
static double
find_limb_misfit (const Survey *survey, const DplBlock *block)
{
  const float *rows[DPL_N_LEADS] = { 0 };
  g_autofree float *misfit = g_new (float, block->length);
  DplLeadSet limbs = 0;
  double size_mv = 0, step_mv = 0, worst_mv = NAN;

  for (guint i = 0; i < survey->n_channels; i++) {
    const DplChannel *channel = get_channel (survey, i);

    if (channel->lead != DPL_LEAD_NONE && (DPL_LEAD_BIT (channel->lead) & DPL_LEADS_LIMB) &&
        survey->leads[i].range_mv[survey->n_windows] > flat_counts * channel->step_mv) {
      limbs |= DPL_LEAD_BIT (channel->lead);
      rows[channel->lead] = dpl_block_lead (block, i);
      step_mv = MAX (step_mv, channel->step_mv);
    }
  }

  const DplLeadSet known = dpl_leads_get_independent (limbs);
  DPL_FOR_EACH_LEAD (lead, known)
    size_mv = fmax (size_mv, find_deviation (rows[lead], block->length));
  DPL_FOR_EACH_LEAD (lead, limbs & ~known) {
    double weights[DPL_N_LEADS];

    if (!dpl_lead_express (lead, known, weights))
      continue;
    memcpy (misfit, rows[lead], block->length * sizeof (float));
    DPL_FOR_EACH_LEAD (source, known)
      for (gsize i = 0; i < block->length; i++)
        misfit[i] -= (float) weights[source] * rows[source][i];
    worst_mv = fmax (worst_mv, find_deviation (misfit, block->length));
  }
  return (worst_mv - step_mv) / size_mv;
}

/* A window that cannot be read is passed over: the analysis will meet the same error, and report it. */
static void
take_survey (Survey *survey, DplSpan span)
{
  const gint64 length = dpl_span_length (span), usual = MAX (llround (window_s * survey->recording->rate_hz), 1);
  const gint64 n = CLAMP (length / usual, 1, MOST_WINDOWS), each = MIN (length / n, 2 * usual);

  for (gint64 window = 0; window < n && each > 0; window++) {
    const gint64 start = span.start + (length - each) * window / MAX (n - 1, 1);
    g_autoptr (DplBlock) block = dpl_recording_read (survey->recording, survey->channels, survey->n_channels,
                                                     (DplSpan){ start, start + each }, NULL);

    if (block == NULL)
      continue;
    for (guint lead = 0; lead < survey->n_channels; lead++)
      survey_lead (survey, block, lead);
    survey->limb_misfit[survey->n_windows] = find_limb_misfit (survey, block);
    survey->n_windows++;
  }
  for (guint lead = 0; lead < survey->n_channels; lead++) {
    LeadSurvey *found = &survey->leads[lead];
    double ranges_mv[MOST_WINDOWS];

    found->widest_mv = 0;
    for (guint window = 0; window < survey->n_windows; window++) {
      ranges_mv[window] = found->range_mv[window] > 0 ? found->range_mv[window] : NAN;
      found->widest_mv = fmax (found->widest_mv, ranges_mv[window]);
    }
    found->typical_mv = dpl_median (ranges_mv, survey->n_windows);
  }
}

/* The quantile, over the leads that are not constant, of their typical range. */
static double
find_range_mv (const Survey *survey, double fraction)
{
  double ranges_mv[DPL_MAX_LEADS];

  for (guint lead = 0; lead < survey->n_channels; lead++)
    ranges_mv[lead] = survey->leads[lead].typical_mv;
  return dpl_quantile (ranges_mv, survey->n_channels, fraction);
}

/* The leads that are flat in some window in which another is not. Where all are, it is a gap or a pause. */
static DplChannelSet
find_dropouts (const Survey *survey)
{
  DplChannelSet dropouts = 0;

  for (guint window = 0; window < survey->n_windows; window++) {
    DplChannelSet flat = 0, lively = 0;

    for (guint lead = 0; lead < survey->n_channels; lead++) {
      const double share = survey->leads[lead].range_mv[window] / survey->leads[lead].typical_mv;

      flat |= (DplChannelSet) !(share > flat_share) << lead;
      lively |= (DplChannelSet) (share > 0.5) << lead;
    }
    dropouts |= lively != 0 ? flat : 0;
  }
  return dropouts;
}

static DplLeadSet
check_each_lead (const Survey *survey, GPtrArray *warnings)
{
  const double flat_mv = flat_share * fmin (find_range_mv (survey, 0.75), 1);
  DplChannelSet flat = 0, clipped = 0;
  DplLeadSet unusable = 0;

  for (guint lead = 0; lead < survey->n_channels; lead++) {
    const DplChannel *channel = get_channel (survey, lead);

    if (survey->leads[lead].widest_mv <= fmax (flat_mv, flat_counts * channel->step_mv)) {
      flat |= 1u << lead;
      unusable |= channel->lead == DPL_LEAD_NONE ? 0 : DPL_LEAD_BIT (channel->lead);
    } else if (survey->leads[lead].n_clips >= 2) {
      clipped |= 1u << lead;
    }
  }

  const DplChannelSet dropouts = find_dropouts (survey) & ~flat;
  g_autofree char *flat_names = dpl_quality_name_channels (survey->recording, survey->channels, flat);
  g_autofree char *dropout_names = dpl_quality_name_channels (survey->recording, survey->channels, dropouts);
  g_autofree char *clipped_names = dpl_quality_name_channels (survey->recording, survey->channels, clipped);

  if (flat != 0)
    dpl_warn (warnings, "flat_lead",
              _ ("There is no signal in %s. An electrode may be off, or the channel unused."), flat_names);
  if (dropouts != 0)
    dpl_warn (warnings, "flat_lead",
              _ ("For part of the time there is no signal in %s. An electrode may be loose."), dropout_names);
  if (clipped != 0)
    dpl_warn (warnings, "clipped_lead",
              _ ("Waves are cut off at the recorder’s limit in %s, so amplitudes read too low."), clipped_names);
  return unusable;
}

DplLeadSet
dpl_quality_check_leads (const DplRecording *recording, DplSpan span, GPtrArray *warnings)
{
  Survey survey = { .recording = recording };

  survey.n_channels = dpl_recording_list_ecg (recording, survey.channels);
  take_survey (&survey, dpl_span_intersect (span, (DplSpan){ 0, recording->length }));
  if (survey.n_windows == 0)
    return 0;

  const DplLeadSet unusable = check_each_lead (&survey, warnings);
  const double misfit = dpl_median (survey.limb_misfit, survey.n_windows);
  const double largest_mv = find_range_mv (&survey, 1), typical_mv = find_range_mv (&survey, 0.5);

  if (misfit > einthoven_share)
    dpl_warn (
        warnings, "einthoven",
        _ ("The limb leads disagree with Einthoven’s law (III = II − I) by %.0f %% of their size. They may be "
           "scaled differently or mislabelled, so amplitudes and angles are unreliable."),
        100 * misfit);
  if (largest_mv < least_range_mv)
    dpl_warn (
        warnings, "implausible_scale",
        _ ("The largest lead spans only %.2g mV, too little for an ECG. The file’s unit or gain may be wrong."),
        largest_mv);
  else if (typical_mv > most_range_mv)
    dpl_warn (warnings, "implausible_scale",
              _ ("The typical lead spans %.0f mV, too much for an ECG. The file’s unit or gain may be wrong."),
              typical_mv);
  return unusable;
}
