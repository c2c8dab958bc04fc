#include "engine/patch/fit.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/stats.h"
#include "engine/beats/detection/detect.h"
#include "engine/patch/contact.h"
#include "engine/patch/regression.h"
#include "engine/patch/resemblance.h"
#include "engine/patch/wired.h"

#include <string.h>

#define FEWEST_BEATS 4
#define N_FOLDS 4
/* A beat starts this share of the RR interval before its R. */
#define BEFORE_R_SHARE 0.35
#define LONGEST_BEAT_S 2.0
#define LONGEST_BRIDGED_GAP_S 0.1

/* An artefact has this many times the median beat's energy in some channel; an ectopic beat stays under it. */
#define ARTEFACT_ENERGY 25.0
/* Or, in some lead, this many times the median beat's squared error, and this share of its own energy. */
#define ARTEFACT_ERROR 9.0
#define ARTEFACT_ERROR_SHARE 0.1
#define SCREENING_RIDGE 1e-4
#define SCREENING_ROUNDS 3

/* The patent's 0.1, taken in mV², and a value that suits the smaller signals of narrow patches. */
static const double epsilons_mv2[] = { 0.1, 0.01 };
static const double ridges[] = { 1e-2, 1e-3, 1e-4, 1e-5 };
static const double phase_ridges[] = { 1e-1, 1e-2, 1e-3, 1e-4 };
/* A model with more freedom has to lower the error to this share of the simpler one's. */
#define PHASE_GAIN 0.9
#define RIDGE_GAIN 0.99

typedef struct {
  DplSpan span;
  DplProducts products;
} Beat;

typedef struct {
  DplCalibration *calibration;
  DplRecording *wired_leads;
  DplBlock *inputs, *wired;
  GPtrArray *beats; /* of Beat, in order: those with no artefact */
  GPtrArray *warnings;
} Fit;

static void
clear_fit (Fit *fit)
{
  g_clear_pointer (&fit->calibration, dpl_calibration_unref);
  g_clear_pointer (&fit->wired_leads, dpl_recording_unref);
  g_clear_pointer (&fit->inputs, dpl_block_free);
  g_clear_pointer (&fit->wired, dpl_block_free);
  g_clear_pointer (&fit->beats, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Fit, clear_fit)

static Beat *
get_beat (const Fit *fit, guint index)
{
  return fit->beats->pdata[index];
}

static void
remove_rows (DplBlock *block, guint first, guint n)
{
  block->n_leads -= n;
  memmove (dpl_block_lead (block, first), dpl_block_lead (block, first + n),
           (block->n_leads - first) * block->length * sizeof (float));
}

static gboolean
read_patches (Fit *fit, const DplRecording *recording, DplSpan span, GError **error)
{
  DplCalibration *calibration = fit->calibration;
  guint channels[DPL_MAX_PATCH_CHANNELS];

  if (!dpl_patches_find_channels (&calibration->patches, recording, channels, error))
    return FALSE;
  calibration->filter = DPL_PATCH_FILTER;
  calibration->filter.mains_hz = dpl_filter_find_mains (recording, channels, 2 * calibration->patches.n);
  fit->inputs = dpl_band_read (&calibration->filter, recording, channels, 2 * calibration->patches.n, span, error);
  for (guint patch = 0; fit->inputs != NULL && patch < calibration->patches.n;) {
    const DplContact contact = dpl_contact_judge (fit->inputs, patch);

    dpl_contact_warn (&contact, &calibration->patches, patch, fit->warnings);
    if (contact.kind < DPL_CONTACT_FLAT) {
      patch++;
      continue;
    }
    dpl_patches_remove (&calibration->patches, patch);
    remove_rows (fit->inputs, 2 * patch, 2);
  }
  return fit->inputs != NULL &&
         (calibration->patches.n > 0 ||
          dpl_fail (error, DPL_ERROR_TOO_LITTLE, _ ("Every patch is flat. Press them on, and record again")));
}

static gboolean
read_wired (Fit *fit, DplRecording *recording, const DplFitOptions *options, DplSpan span, GError **error)
{
  const DplDeadLeads dead = dpl_wired_find_dead (recording, options->leads, options->left_leg, span);
  DplCalibration *calibration = fit->calibration;

  dpl_wired_warn (dead, fit->warnings);
  calibration->missing = dead.unusable;
  calibration->leads = options->leads & ~dead.unusable;
  if (calibration->leads == 0)
    return dpl_fail (error, DPL_ERROR_TOO_LITTLE,
                     _ ("Every wired lead is flat. Connect the cables, and record again"));
  return (fit->wired_leads = dpl_wired_new (recording, calibration->leads, options->left_leg, error)) != NULL &&
         (fit->wired = dpl_band_read_all (&calibration->filter, fit->wired_leads, span, error)) != NULL;
}

/* In even pieces if it is too long for one beat, as where none was found. */
static void
add_beat (Fit *fit, DplSpan span)
{
  const double length_s = (double) dpl_span_length (span) / fit->wired->rate_hz;
  const gint64 n_pieces = length_s > LONGEST_BEAT_S ? (gint64) length_s : length_s > 0;

  for (gint64 i = 0; i < n_pieces; i++) {
    g_autofree Beat *beat = g_new (Beat, 1);

    beat->span = (DplSpan){ span.start + dpl_span_length (span) * i / n_pieces,
                            span.start + dpl_span_length (span) * (i + 1) / n_pieces };
    dpl_products_measure (&beat->products, fit->inputs, fit->wired, beat->span, epsilons_mv2[0]);
    if (beat->products.n_samples > 0.1 * fmin (fit->wired->rate_hz, 250))
      g_ptr_array_add (fit->beats, g_steal_pointer (&beat));
  }
}

static gboolean
cut_beats (Fit *fit, const DplJob *job, GError **error)
{
  const DplSpan span = fit->wired->span;
  DplBlock *bridged = dpl_block_slice (fit->wired, span);
  const char *names[DPL_N_LEADS] = { NULL };
  guint channels[DPL_N_LEADS], n = 0;

  DPL_FOR_EACH_LEAD (lead, fit->calibration->leads) {
    names[n] = dpl_lead_get_name (lead);
    channels[n] = n;
    n++;
  }
  dpl_band_bridge (bridged, LONGEST_BRIDGED_GAP_S);

  g_autoptr (DplRecording) whole = dpl_recording_new_from_block ("", bridged, names, error);
  g_autoptr (DplDetection) found =
      whole != NULL ? dpl_detect (whole, channels, n, (DplSpan){ 0, whole->length }, job, error) : NULL;
  gint64 start = span.start;
  if (found == NULL)
    return FALSE;
  if (found->beats->len == 0)
    dpl_warn (fit->warnings, "no-beats",
              _ ("No heartbeat was found in the wired leads, so each second counts as a beat."));
  for (guint i = 1; i < found->beats->len; i++) {
    const DplBeat *beat = &g_array_index (found->beats, DplBeat, i);
    const gint64 end =
        span.start + llround ((beat->r_s - BEFORE_R_SHARE * fmin (beat->r_s - beat[-1].r_s, 1)) * whole->rate_hz);

    add_beat (fit, (DplSpan){ start, end });
    start = end;
  }
  add_beat (fit, (DplSpan){ start, span.end });
  return TRUE;
}

/* The products of those of the first `n` beats that are inside a fold, or outside it. */
static DplProducts *
sum_beats (const Fit *fit, guint n, guint fold, gboolean inside)
{
  DplProducts *sum = g_new0 (DplProducts, 1);

  for (guint i = 0; i < n; i++)
    if ((i * N_FOLDS / n == fold) == inside)
      dpl_products_add (sum, &get_beat (fit, i)->products);
  return sum;
}

static DplProducts *
sum_all (const Fit *fit, guint n)
{
  return sum_beats (fit, n, N_FOLDS, FALSE);
}

/* Marks the beats whose value is over `factor` times the median, and over their own floor. */
static void
mark_outliers (const double *values, const double *floors, guint n, double factor, gboolean *bad)
{
  g_autofree double *copy = g_memdup2 (values, n * sizeof *values);
  const double limit = factor * dpl_median (copy, n);

  for (guint i = 0; i < n; i++)
    bad[i] |= values[i] > limit && values[i] > floors[i];
}

/* By size at first, as a large artefact would drag the fit to itself; then by the error of a fit to other beats. */
static void
leave_out_artefacts (Fit *fit, gboolean by_error)
{
  const guint n = fit->beats->len, n_inputs = fit->inputs->n_leads, n_rows = fit->wired->n_leads;
  g_autofree double *values = g_new (double, n), *floors = g_new0 (double, n);
  g_autofree gboolean *bad = g_new0 (gboolean, n);
  g_autofree DplRegression *models = g_new (DplRegression, N_FOLDS);

  for (guint fold = 0; by_error && fold < N_FOLDS; fold++) {
    g_autofree DplProducts *others = sum_beats (fit, n, fold, FALSE);

    models[fold] = (DplRegression){ n_inputs, n_inputs, n_rows, SCREENING_RIDGE };
    dpl_regression_solve (&models[fold], others);
  }
  for (guint row = 0; row < n_rows + (by_error ? 0 : n_inputs); row++) {
    for (guint i = 0; i < n; i++) {
      const DplProducts *own = &get_beat (fit, i)->products;
      const double energy = row < n_rows ? own->energy[row] : own->terms[row - n_rows][row - n_rows];

      values[i] =
          (by_error ? dpl_regression_get_error (&models[i * N_FOLDS / n], own, row) : energy) / own->n_samples;
      floors[i] =
          fmax (by_error ? ARTEFACT_ERROR_SHARE * energy / own->n_samples : 0, pow (DPL_PASS_SMALL_RMS_MV, 2));
    }
    mark_outliers (values, floors, n, by_error ? ARTEFACT_ERROR : ARTEFACT_ENERGY, bad);
  }
  for (guint i = n; i-- > 0;)
    if (bad[i]) {
      g_ptr_array_remove_index (fit->beats, i);
      fit->calibration->n_left_out++;
    }
}

typedef struct {
  DplProducts *own[N_FOLDS], *others[N_FOLDS];
} Folds;

static void
clear_folds (Folds *folds)
{
  for (guint fold = 0; fold < N_FOLDS; fold++) {
    g_free (folds->own[fold]);
    g_free (folds->others[fold]);
  }
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Folds, clear_folds)

/* The squared error on beats that were not fitted, as a share of each lead's energy, summed over the leads. */
static double
cross_validate (DplRegression *model, const Folds *folds)
{
  double error = 0;

  for (guint fold = 0; fold < N_FOLDS; fold++) {
    dpl_regression_solve (model, folds->others[fold]);
    for (guint row = 0; row < model->n_rows; row++)
      error += dpl_regression_get_error (model, folds->own[fold], row) /
               (folds->own[fold]->energy[row] + folds->others[fold]->energy[row] + G_MINFLOAT);
  }
  return error;
}

/* Tries the ridges from the strongest down. If one beats `bar`, it becomes the calibration's model. */
static double
try_model (Fit *fit, gboolean phase, double epsilon_mv2, double bar)
{
  DplCalibration *calibration = fit->calibration;
  const guint n = calibration->n_fitted;
  DplRegression model = { fit->inputs->n_leads, dpl_terms_count (calibration->patches.n, phase),
                          fit->wired->n_leads, calibration->ridge };
  g_autofree DplProducts *all = NULL;
  g_auto (Folds) folds = { 0 };
  double best = INFINITY;

  for (guint i = 0; phase && i < n; i++)
    dpl_products_measure (&get_beat (fit, i)->products, fit->inputs, fit->wired, get_beat (fit, i)->span,
                          epsilon_mv2);
  for (guint fold = 0; fold < N_FOLDS; fold++) {
    folds.own[fold] = sum_beats (fit, n, fold, TRUE);
    folds.others[fold] = sum_beats (fit, n, fold, FALSE);
  }
  all = sum_all (fit, n);
  for (guint i = 0; i < G_N_ELEMENTS (ridges); i++) {
    model.ridge = phase ? model.ridge : ridges[i];
    model.phase_ridge = phase_ridges[i];

    const double error = cross_validate (&model, &folds);
    guint row = 0;
    if (!(error < RIDGE_GAIN * best && error < bar))
      continue;
    best = error;
    calibration->phase = phase;
    calibration->epsilon_mv2 = epsilon_mv2;
    calibration->ridge = model.ridge;
    dpl_regression_solve (&model, all);
    DPL_FOR_EACH_LEAD (lead, calibration->leads)
      memcpy (calibration->weights[lead], model.weights[row++], sizeof calibration->weights[lead]);
  }
  return fmin (best, bar);
}

static void
choose_model (Fit *fit, DplModelChoice choice)
{
  const double linear = try_model (fit, FALSE, epsilons_mv2[0], INFINITY);
  double bar = choice == DPL_MODEL_PHASE ? INFINITY : PHASE_GAIN * linear;

  for (guint i = 0;
       choice != DPL_MODEL_LINEAR && fit->calibration->patches.n > 1 && i < G_N_ELEMENTS (epsilons_mv2); i++)
    bar = try_model (fit, TRUE, epsilons_mv2[i], bar);
}

/* A copy of the block that is all gap outside the beats from `first` to before `end`. */
static DplBlock *
keep_beats (const Fit *fit, const DplBlock *block, guint first, guint end)
{
  DplBlock *kept = dpl_block_new (block->n_leads,
                                  (DplSpan){ get_beat (fit, first)->span.start, get_beat (fit, end - 1)->span.end },
                                  block->rate_hz);

  dpl_block_fill (kept, NAN);
  for (guint i = first; i < end; i++) {
    const DplSpan span = get_beat (fit, i)->span;

    for (guint row = 0; row < block->n_leads; row++)
      memcpy (dpl_block_lead (kept, row) + (span.start - kept->span.start),
              dpl_block_lead (block, row) + (span.start - block->span.start),
              (gsize) dpl_span_length (span) * sizeof (float));
  }
  return kept;
}

/* The example is the fullest of the unfitted beats but the last, which the recording's end may have cut. */
static void
score (Fit *fit)
{
  DplCalibration *calibration = fit->calibration;
  g_autoptr (DplBlock) fitted = keep_beats (fit, fit->inputs, 0, calibration->n_fitted);
  g_autoptr (DplBlock) inputs = keep_beats (fit, fit->inputs, calibration->n_fitted, fit->beats->len);
  g_autoptr (DplBlock) wired = dpl_block_slice (fit->wired, inputs->span);
  g_autoptr (DplBlock) leads = dpl_calibration_synthesise (calibration, inputs);
  const Beat *example = get_beat (fit, calibration->n_fitted);
  guint row = 0;

  DPL_FOR_EACH_LEAD (lead, calibration->leads) {
    const float *a = dpl_block_lead (wired, row), *b = dpl_block_lead (leads, row);

    calibration->scores[lead] =
        (DplScore){ dpl_correlation (a, b, wired->length), dpl_rms_difference (a, b, wired->length) };
    row++;
  }
  for (guint i = calibration->n_fitted; i + 1 < fit->beats->len; i++) {
    const Beat *beat = get_beat (fit, i);

    if (beat->products.n_samples / (double) dpl_span_length (beat->span) >
        1.01 * example->products.n_samples / (double) dpl_span_length (example->span))
      example = beat;
  }
  calibration->wired = dpl_block_slice (wired, example->span);
  calibration->synthesised = dpl_block_slice (leads, example->span);
  calibration->wired->span = calibration->synthesised->span = (DplSpan){ 0, dpl_span_length (example->span) };
  dpl_resemblance_measure (fitted, fitted->span, calibration->covariance);
}

static void
warn_of_fit (const Fit *fit)
{
  g_autofree DplProducts *all = sum_all (fit, fit->calibration->n_fitted);
  g_autofree char *advice = dpl_calibration_explain_failure (fit->calibration);

  if (dpl_products_are_dependent (all, fit->inputs->n_leads))
    dpl_warn (fit->warnings, "dependent-inputs",
              _ ("The inputs are dependent: one is a sum of the others, and adds nothing."));
  if (advice != NULL)
    dpl_warn (fit->warnings, "poor-fit", "%s", advice);
}

GDateTime *
dpl_wall_clock_new_now (void)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();

  return g_date_time_new_from_unix_utc (g_date_time_to_unix (now) +
                                        g_date_time_get_utc_offset (now) / G_TIME_SPAN_SECOND);
}

DplCalibration *
dpl_calibration_fit (DplRecording *recording, const DplFitOptions *options, GPtrArray *warnings, const DplJob *job,
                     GError **error)
{
  const double duration_s = dpl_recording_get_duration_s (recording),
               start_s = CLAMP (options->period.start_s, 0, duration_s);
  const double end_s = fmin (fmin (options->period.end_s > 0 ? options->period.end_s : duration_s, duration_s),
                             start_s + DPL_FIT_LONGEST_S);
  const DplSpan span = { llround (start_s * recording->rate_hz), llround (end_s * recording->rate_hz) };
  const DplJob detecting = dpl_job_stage (job, 0.2, 0.5);
  g_auto (Fit)
      fit = { dpl_calibration_new (), .beats = g_ptr_array_new_with_free_func (g_free), .warnings = warnings };

  fit.calibration->patches = options->patches;
  if (options->patches.n == 0)
    dpl_fail (error, DPL_ERROR_LEADS,
              _ ("There is no patch: a patch is a pair of channels, named like A_x and A_y"));
  else if (options->leads == 0)
    dpl_fail (error, DPL_ERROR_LEADS, _ ("There is no wired lead to calibrate against"));
  else if (end_s - start_s < DPL_FIT_SHORTEST_S)
    dpl_fail (error, DPL_ERROR_TOO_LITTLE, _ ("%.1f s is too short to calibrate on. Record for 10 s or more"),
              fmax (end_s - start_s, 0));
  else if (read_patches (&fit, recording, span, error) && read_wired (&fit, recording, options, span, error) &&
           cut_beats (&fit, &detecting, error)) {
    for (guint round = 0; round < SCREENING_ROUNDS && fit.beats->len >= FEWEST_BEATS; round++)
      leave_out_artefacts (&fit, round > 0);
    if (fit.beats->len < FEWEST_BEATS) {
      dpl_fail (error, DPL_ERROR_TOO_LITTLE,
                _ ("Fewer than four beats are free of gaps and artefacts. Ask the patient to lie still, and record "
                   "for longer"));
      return NULL;
    }
    fit.calibration->n_unfitted = (fit.beats->len + 3) / 4;
    fit.calibration->n_fitted = fit.beats->len - fit.calibration->n_unfitted;
    choose_model (&fit, options->model);
    score (&fit);
    warn_of_fit (&fit);
    dpl_patient_copy (&fit.calibration->patient, &recording->patient);
    fit.calibration->made = dpl_wall_clock_new_now ();
    fit.calibration->simulated = recording->simulated;
    return dpl_job_step (job, 1, error) ? g_steal_pointer (&fit.calibration) : NULL;
  }
  return NULL;
}
