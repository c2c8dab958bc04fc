#include "engine/patch/calibration.h"

#include "engine/base/i18n.h"
#include "engine/patch/resemblance.h"

#include <string.h>

#define N_RESEMBLANCE_LOOKS 5

DplCalibration *
dpl_calibration_new (void)
{
  DplCalibration *calibration = g_atomic_rc_box_new0 (DplCalibration);

  calibration->patient = DPL_PATIENT_INIT;
  return calibration;
}

DplCalibration *
dpl_calibration_ref (DplCalibration *calibration)
{
  return g_atomic_rc_box_acquire (calibration);
}

static void
clear_calibration (gpointer data)
{
  DplCalibration *calibration = data;

  dpl_patient_clear (&calibration->patient);
  g_clear_pointer (&calibration->made, g_date_time_unref);
  g_clear_pointer (&calibration->wired, dpl_block_free);
  g_clear_pointer (&calibration->synthesised, dpl_block_free);
}

void
dpl_calibration_unref (DplCalibration *calibration)
{
  g_atomic_rc_box_release_full (calibration, clear_calibration);
}

guint
dpl_terms_count (guint n_patches, gboolean phase)
{
  return 2 * n_patches * (phase ? n_patches : 1);
}

gboolean
dpl_terms_compute (const DplBlock *inputs, gsize index, gboolean phase, double epsilon_mv2,
                   double terms[DPL_MAX_TERMS])
{
  double shrink[DPL_MAX_PATCHES];
  guint n = inputs->n_leads;

  for (guint i = 0; i < inputs->n_leads; i++)
    if (!isfinite (terms[i] = dpl_block_lead (inputs, i)[index]))
      return FALSE;
  for (guint b = 0; phase && b + 1 < inputs->n_leads; b += 2)
    shrink[b / 2] = 1 / sqrt (terms[b] * terms[b] + terms[b + 1] * terms[b + 1] + epsilon_mv2);
  for (guint a = 0; phase && a + 1 < inputs->n_leads; a += 2)
    for (guint b = a + 2; b + 1 < inputs->n_leads; b += 2) {
      const double real = terms[a] * terms[b] - terms[a + 1] * terms[b + 1];
      const double imaginary = terms[a] * terms[b + 1] + terms[a + 1] * terms[b];

      terms[n++] = real * shrink[b / 2];
      terms[n++] = imaginary * shrink[b / 2];
      terms[n++] = real * shrink[a / 2];
      terms[n++] = imaginary * shrink[a / 2];
    }
  return TRUE;
}

DplBlock *
dpl_calibration_synthesise (const DplCalibration *calibration, const DplBlock *inputs)
{
  const guint n_terms = dpl_terms_count (calibration->patches.n, calibration->phase);
  DplBlock *leads = dpl_block_new (dpl_leads_count (calibration->leads), inputs->span, inputs->rate_hz);
  double terms[DPL_MAX_TERMS];

  for (gsize i = 0; i < inputs->length; i++) {
    const gboolean present = dpl_terms_compute (inputs, i, calibration->phase, calibration->epsilon_mv2, terms);
    guint row = 0;

    DPL_FOR_EACH_LEAD (lead, calibration->leads) {
      double mv = present ? 0 : NAN;

      for (guint term = 0; present && term < n_terms; term++)
        mv += calibration->weights[lead][term] * terms[term];
      dpl_block_lead (leads, row++)[i] = (float) mv;
    }
  }
  return leads;
}

typedef struct {
  DplCalibration *calibration;
  DplRecording *recording;
  guint channels[DPL_MAX_PATCH_CHANNELS];
} Applied;

static void
free_applied (gpointer data)
{
  g_autofree Applied *applied = data;

  dpl_calibration_unref (applied->calibration);
  dpl_recording_unref (applied->recording);
}

static DplBlock *
read_inputs (const Applied *applied, DplSpan span, GError **error)
{
  return dpl_band_read (&applied->calibration->filter, applied->recording, applied->channels,
                        2 * applied->calibration->patches.n, span, error);
}

static gboolean
read_applied (gpointer data, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
              GError **error)
{
  const Applied *applied = data;
  g_autoptr (DplBlock) inputs = read_inputs (applied, span, error);
  g_autoptr (DplBlock) leads = inputs != NULL ? dpl_calibration_synthesise (applied->calibration, inputs) : NULL;

  for (guint i = 0; leads != NULL && i < n_channels; i++)
    memcpy (rows[i], dpl_block_lead (leads, channels[i]), leads->length * sizeof (float));
  return leads != NULL;
}

/* Looks at a few stretches, from the first to the last. */
static void
warn_if_moved (const Applied *applied, GPtrArray *warnings)
{
  const gint64 look = llround (DPL_RESEMBLANCE_S * applied->recording->rate_hz),
               spare = applied->recording->length - look;

  for (gint64 i = 0; spare >= 0 && i < N_RESEMBLANCE_LOOKS; i++) {
    const gint64 start = spare * i / (N_RESEMBLANCE_LOOKS - 1);
    g_autoptr (DplBlock) inputs = read_inputs (applied, (DplSpan){ start, start + look }, NULL);
    const int moved = inputs != NULL ? dpl_resemblance_find_moved (applied->calibration, inputs) : -1;

    if (moved >= 0) {
      dpl_warn (warnings, "patch-moved",
                _ ("By %.0f s the signals no longer resemble those at calibration: a patch may have moved, most "
                   "likely %s."),
                (double) (start + look) / applied->recording->rate_hz,
                applied->calibration->patches.at[moved].name);
      return;
    }
  }
}

DplRecording *
dpl_calibration_apply (DplCalibration *calibration, DplRecording *recording, GError **error)
{
  Applied *applied = g_new (Applied, 1);
  g_autoptr (DplRecording) leads = dpl_recording_new (recording->format, read_applied, applied, free_applied);
  g_autofree char *stranger = dpl_calibration_check_patient (calibration, &recording->patient);
  g_autofree char *failed = dpl_lead_set_to_text (dpl_calibration_list_failed (calibration));
  g_autofree char *owner = dpl_calibration_name_patient (&calibration->patient);
  g_autofree char *named = dpl_calibration_name_patient (&recording->patient);

  *applied = (Applied){ dpl_calibration_ref (calibration), dpl_recording_ref (recording) };
  if (!dpl_patches_find_channels (&calibration->patches, recording, applied->channels, error))
    return NULL;
  dpl_recording_copy_description (leads, recording);
  DPL_FOR_EACH_LEAD (lead, calibration->leads)
    dpl_recording_add_channel (leads, dpl_lead_get_name (lead), NULL, recording->rate_hz, recording->length)
        ->origin = DPL_ORIGIN_ESTIMATED;
  g_ptr_array_add (leads->comments, g_strdup ("Estimated by Dipole from calibrated patches, and not measured"));
  if (stranger != NULL)
    dpl_warn (leads->warnings, "other-patient", "%s", stranger);
  else if (owner != NULL && named == NULL)
    dpl_warn (leads->warnings, "patient-unchecked",
              _ ("The recording names no patient, so it cannot be checked that the calibration is theirs."));
  if (*failed != '\0')
    dpl_warn (leads->warnings, "poor-fit", _ ("The calibration did not pass in %s."), failed);
  warn_if_moved (applied, leads->warnings);
  return dpl_recording_finish (leads, error) ? g_steal_pointer (&leads) : NULL;
}

DplLeadSet
dpl_calibration_list_failed (const DplCalibration *calibration)
{
  DplLeadSet failed = calibration->missing;

  DPL_FOR_EACH_LEAD (lead, calibration->leads) {
    const DplScore score = calibration->scores[lead];

    if (!(score.r >= DPL_PASS_R && score.rms_mv <= DPL_PASS_RMS_MV) && !(score.rms_mv <= DPL_PASS_SMALL_RMS_MV))
      failed |= DPL_LEAD_BIT (lead);
  }
  return failed;
}

static char *
advise (const DplCalibration *calibration, DplLeadSet failed)
{
  DplLead worst = dpl_leads_get_next (failed, 0);

  DPL_FOR_EACH_LEAD (lead, failed)
    if (!(calibration->scores[lead].r >= calibration->scores[worst].r))
      worst = lead;
  if (2 * calibration->n_left_out > calibration->n_fitted)
    return g_strdup (_ ("Many beats had artefacts. Ask the patient to lie still, and record again."));
  if (calibration->patches.n < 3)
    return g_strdup (
        _ ("Fewer than three patches are seldom enough. Add one on another side of the heart, and record again."));
  if (failed == calibration->leads && dpl_leads_count (failed) > 1)
    return g_strdup (
        _ ("No lead passes. Check the limb electrodes, spread the patches around the heart, and record again."));
  if (DPL_LEAD_BIT (worst) & (DPL_LEADS_LIMB | DPL_LEADS_XYZ))
    return g_strdup_printf (
        _ ("%s is the poorest. Check its electrodes, move one patch higher and another lower, and record again."),
        dpl_lead_get_name (worst));
  return g_strdup_printf (
      _ ("%s is the poorest. Check its electrode, move a patch nearer to it or add one there, and record again."),
      dpl_lead_get_name (worst));
}

char *
dpl_calibration_explain_failure (const DplCalibration *calibration)
{
  const DplLeadSet failed = dpl_calibration_list_failed (calibration);
  g_autofree char *names = dpl_lead_set_to_text (calibration->missing != 0 ? calibration->missing : failed);

  if (failed == 0)
    return NULL;
  if (calibration->missing != 0)
    return g_strdup_printf (
        _ ("%s could not be calibrated, as a wired electrode gave no signal. Put it right, and record again."),
        names);

  g_autofree char *advice = advise (calibration, failed);
  /* Translators: a list of leads, and then whole sentences of advice. */
  return g_strdup_printf (_ ("The fit is poor in %s. %s"), names, advice);
}

char *
dpl_calibration_describe (const DplCalibration *calibration)
{
  return g_strdup_printf (
      calibration->phase
          ? _ ("Model with phase terms. Beats fitted: %u; set aside for the scores: %u; left out as artefacts: %u.")
          : _ ("Linear model. Beats fitted: %u; set aside for the scores: %u; left out as artefacts: %u."),
      calibration->n_fitted, calibration->n_unfitted, calibration->n_left_out);
}

static gboolean
is_given (const char *text)
{
  return text != NULL && text[strspn (text, " ")] != '\0';
}

char *
dpl_calibration_name_patient (const DplPatient *patient)
{
  if (is_given (patient->name) && is_given (patient->id))
    return g_strdup_printf ("%s (%s)", patient->name, patient->id);
  return g_strdup (is_given (patient->name) ? patient->name : is_given (patient->id) ? patient->id : NULL);
}

char *
dpl_calibration_check_patient (const DplCalibration *calibration, const DplPatient *patient)
{
  const DplPatient *own = &calibration->patient;
  g_autofree char *then = dpl_calibration_name_patient (own), *now = dpl_calibration_name_patient (patient);

  if (dpl_patient_names_differ (own, patient))
    return g_strdup_printf (_ ("The calibration was made for %s, and this patient is %s. It holds only for the "
                               "patient it was made for."),
                            then, now);
  if (dpl_patients_differ (own, patient))
    return g_strdup (_ (
        "The calibration was made for a patient of another sex. It holds only for the patient it was made for."));
  return NULL;
}
