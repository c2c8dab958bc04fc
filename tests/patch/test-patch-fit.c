#include "engine/base/error.h"
#include "engine/base/stats.h"
#include "engine/patch/calibration-file.h"
#include "engine/patch/fit.h"
#include "engine/patch/simulated.h"
#include "engine/patch/wired.h"

#include <gsl/gsl_errno.h>

#define RATE_HZ 250
#define LEAD_I 6 /* the channel, with three patches */

static DplSimulation
make_simulation (double duration_s)
{
  DplSimulation simulation;

  dpl_simulation_init (&simulation);
  simulation.duration_s = duration_s;
  simulation.rate_hz = RATE_HZ;
  return simulation;
}

static DplRecording *
simulate (guint n_patches, double duration_s)
{
  const DplSimulation simulation = make_simulation (duration_s);
  DplPatches patches;

  dpl_patches_init_suggested (&patches, n_patches);
  return dpl_patches_simulate (&simulation, &patches, NULL);
}

static DplBlock *
read_all (const DplRecording *recording)
{
  return dpl_band_read_all (&(DplFilter){ 0 }, recording, (DplSpan){ 0, recording->length }, NULL);
}

/* Takes `block`, which has the channels of `like`. */
static DplRecording *
rebuild (const DplRecording *like, DplBlock *block)
{
  const char *names[DPL_MAX_LEADS];

  for (guint i = 0; i < like->n_channels; i++)
    names[i] = like->channels[i].name;
  return dpl_recording_new_from_block ("", block, names, NULL);
}

static DplCalibration *
fit (DplRecording *recording, DplModelChoice model, GPtrArray *warnings, GError **error)
{
  DplFitOptions options = { .leads = dpl_wired_list (recording), .model = model };

  dpl_patches_init_from_recording (&options.patches, recording);
  return dpl_calibration_fit (recording, &options, warnings, NULL, error);
}

static double
get_worst_r (const DplCalibration *calibration)
{
  double worst = 1;

  DPL_FOR_EACH_LEAD (lead, calibration->leads)
    worst = MIN (worst, calibration->scores[lead].r);
  return worst;
}

/* Against the simulator's own leads, which are against Wilson's terminal, and after the time that was fitted. */
static void
test_patches (void)
{
  DplSimulation simulation = make_simulation (24);
  const DplSpan later = { 14 * RATE_HZ, 22 * RATE_HZ };

  simulation.leads = DPL_LEADS_EIGHT;
  g_autoptr (DplRecording) truth = dpl_simulate (&simulation, NULL, NULL);
  g_autoptr (DplBlock) wanted = dpl_band_read_all (&DPL_PATCH_FILTER, truth, later, NULL);
  for (guint n = 1; n <= DPL_MAX_PATCHES; n++) {
    g_autoptr (DplRecording) recording = simulate (n, 24);
    DplFitOptions options = { .leads = DPL_LEADS_EIGHT, .period = { 0, 12 } };

    dpl_patches_init_from_recording (&options.patches, recording);
    g_autoptr (DplCalibration) calibration = dpl_calibration_fit (recording, &options, NULL, NULL, NULL);
    g_autoptr (DplRecording) leads = dpl_calibration_apply (calibration, recording, NULL);
    g_autoptr (DplBlock) found = dpl_band_read_all (&(DplFilter){ 0 }, leads, later, NULL);
    g_autofree char *advice = dpl_calibration_explain_failure (calibration);

    g_test_message ("%u patches: worst r %.4f", n, get_worst_r (calibration));
    g_assert_cmpfloat (get_worst_r (calibration), >, n < 3 ? 0.9 : 0.99);
    g_assert_true (n < 3 || (advice == NULL && leads->warnings->len == 0));
    for (guint row = 0; n >= 3 && row < 8; row++)
      g_assert_cmpfloat (
          dpl_rms_difference (dpl_block_lead (found, row), dpl_block_lead (wanted, row), found->length), <, 0.03);
  }
}

static void
test_phase_terms (void)
{
  const float mv[] = { 1, 2, 3, -1 };
  const double expected[] = { 1, 2, 3, -1, 5 / sqrt (10.1), 5 / sqrt (10.1), 5 / sqrt (5.1), 5 / sqrt (5.1) };
  g_autoptr (DplBlock) inputs = dpl_block_new (4, (DplSpan){ 0, 1 }, 1);
  double terms[DPL_MAX_TERMS];

  memcpy (inputs->mv, mv, sizeof mv);
  g_assert_true (dpl_terms_compute (inputs, 0, TRUE, 0.1, terms));
  for (guint i = 0; i < G_N_ELEMENTS (expected); i++)
    g_assert_cmpfloat_with_epsilon (terms[i], expected[i], 1e-9);
  g_assert_cmpuint (dpl_terms_count (3, TRUE), ==, 18);
}

/* Lead I is made a sum of the patches, and then a phase term of them. */
static void
test_model_choice (void)
{
  g_autoptr (DplRecording) plain = simulate (3, 15);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (guint phase = 0; phase < 2; phase++) {
    DplBlock *block = dpl_band_read_all (&DPL_PATCH_FILTER, plain, (DplSpan){ 0, plain->length }, NULL),
             inputs = *block;
    DplFitOptions options = { .leads = DPL_LEAD_BIT (DPL_LEAD_I) };
    double terms[DPL_MAX_TERMS];

    inputs.n_leads = 6;
    for (gsize i = 0; i < block->length; i++) {
      dpl_terms_compute (&inputs, i, TRUE, 0.1, terms);
      dpl_block_lead (block, LEAD_I)[i] =
          (float) (terms[0] + 3 * terms[phase ? 6 : 3] + g_rand_double_range (random, -0.02, 0.02));
    }
    g_autoptr (DplRecording) recording = rebuild (plain, block);
    dpl_patches_init_from_recording (&options.patches, recording);
    g_autoptr (DplCalibration) calibration = dpl_calibration_fit (recording, &options, NULL, NULL, NULL);
    g_assert_cmpint (calibration->phase, ==, phase);
    g_assert_cmpfloat (get_worst_r (calibration), >, 0.97);
  }
}

static void
test_artefacts_and_gaps (void)
{
  g_autoptr (DplRecording) clean = simulate (3, 25);
  DplBlock *block = read_all (clean);

  for (guint i = 0; i < RATE_HZ / 4; i++) {
    dpl_block_lead (block, 2)[5 * RATE_HZ + i] += 4 * sinf ((float) i / 5);
    dpl_block_lead (block, LEAD_I + 3)[11 * RATE_HZ + i] += 0.7F * sinf ((float) i / 5);
  }
  for (gsize i = 0; i < block->length * block->n_leads; i++)
    if (i / 5 % 97 == 0)
      block->mv[i] = NAN;

  g_autoptr (DplRecording) dirty = rebuild (clean, block);
  g_autoptr (DplCalibration) best = fit (clean, DPL_MODEL_LINEAR, NULL, NULL),
                             calibration = fit (dirty, DPL_MODEL_LINEAR, NULL, NULL);
  g_assert_cmpuint (best->n_left_out, ==, 0);
  g_assert_cmpuint (calibration->n_left_out, >=, 2);
  g_assert_cmpuint (calibration->n_left_out, <=, 6);
  g_assert_cmpfloat_with_epsilon (get_worst_r (calibration), get_worst_r (best), 0.005);
}

/* The scores must come from beats that the fit has not seen: here lead I turns over for the last of them. */
static void
test_unfitted_scores (void)
{
  g_autoptr (DplRecording) plain = simulate (3, 20);
  DplBlock *block = read_all (plain);

  for (gsize i = 14 * RATE_HZ; i < block->length; i++)
    dpl_block_lead (block, LEAD_I)[i] *= -1;

  g_autoptr (DplRecording) recording = rebuild (plain, block);
  g_autoptr (DplCalibration) calibration = fit (recording, DPL_MODEL_BEST, NULL, NULL);
  g_assert_true (dpl_calibration_list_failed (calibration) & DPL_LEAD_BIT (DPL_LEAD_I));
}

static void
test_bad_patches (void)
{
  g_autoptr (DplRecording) five = simulate (5, 12), brief = simulate (3, 4);
  g_autoptr (GPtrArray) warnings = dpl_warnings_new ();
  g_autoptr (GError) error = NULL;
  DplBlock *block = read_all (five);

  memcpy (dpl_block_lead (block, 8), dpl_block_lead (block, 2), 2 * block->length * sizeof (float));
  for (gsize i = 0; i < 2 * block->length; i++)
    dpl_block_lead (block, 6)[i] = 0.3F;

  g_autoptr (DplRecording) recording = rebuild (five, block);
  g_autoptr (DplCalibration) calibration = fit (recording, DPL_MODEL_BEST, warnings, NULL);
  g_assert_nonnull (strstr (dpl_warnings_find (warnings, "flat-patch")->message, "Patch D is flat"));
  g_assert_nonnull (
      strstr (dpl_warnings_find (warnings, "patch-twice")->message, "Patch E gives the same signals as patch B"));
  g_assert_cmpuint (calibration->patches.n, ==, 3);
  g_assert_cmpuint (dpl_calibration_list_failed (calibration), ==, 0);
  g_assert_null (fit (brief, DPL_MODEL_BEST, NULL, &error));
  g_assert_error (error, DPL_ERROR, DPL_ERROR_TOO_LITTLE);
}

static char *
find_moved (DplCalibration *calibration, const DplSimulation *simulation, const char *placement)
{
  DplPatches patches;

  dpl_patches_init_suggested (&patches, 3);
  g_assert_true (placement == NULL || dpl_patches_place (&patches, placement, FALSE, NULL));
  g_autoptr (DplRecording) recording = dpl_patches_simulate (simulation, &patches, NULL);
  g_autoptr (DplRecording) leads = dpl_calibration_apply (calibration, recording, NULL);
  const DplWarning *warning = dpl_warnings_find (leads->warnings, "patch-moved");
  return g_strdup (warning != NULL ? warning->message : "");
}

static void
test_moved (void)
{
  g_autoptr (DplRecording) recording = simulate (3, 15);
  g_autoptr (DplCalibration) calibration = fit (recording, DPL_MODEL_BEST, NULL, NULL);
  DplSimulation later = make_simulation (12);

  later.heart_rate_bpm = 100;
  later.ventricular_share = 0.1;
  later.wander_mv = 0.1;
  g_autofree char *still = find_moved (calibration, &later, NULL),
                  *turned = find_moved (calibration, &later, "B,18,-11,40");
  g_autofree char *slid = find_moved (calibration, &later, "A,8,2");
  g_assert_cmpstr (still, ==, "");
  g_assert_nonnull (strstr (turned, "most likely B"));
  g_assert_nonnull (strstr (slid, "most likely A"));
}

static void
test_patient (void)
{
  static const struct {
    const char *name, *id;
    gboolean other;
  } cases[] = { { "SOLER, ana", "17", FALSE },
                { NULL, "17", FALSE },
                { NULL, NULL, FALSE },
                { "Ana Soler", "71", TRUE },
                { "Eva Soler", NULL, TRUE } };
  g_autoptr (DplCalibration) calibration = dpl_calibration_new ();

  calibration->patient = (DplPatient){ g_strdup ("Ana Soler"), g_strdup ("17") };
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *name = g_strdup (cases[i].name), *id = g_strdup (cases[i].id);
    g_autofree char *warning = dpl_calibration_check_patient (calibration, &(DplPatient){ name, id });

    g_assert_cmpint (warning != NULL, ==, cases[i].other);
  }
}

/* Every member in turn is given a value of another type, which is either refused or harmless. */
static void
test_file (void)
{
  g_autoptr (DplRecording) recording = simulate (2, 8);
  g_autoptr (DplCalibration) calibration = fit (recording, DPL_MODEL_PHASE, NULL, NULL);
  calibration->patient.name = g_strdup ("Ana \"Soler\"");
  g_autofree char *json = dpl_calibration_to_json (calibration, FALSE),
                  *anonymous = dpl_calibration_to_json (calibration, TRUE);
  g_autoptr (DplCalibration) again = dpl_calibration_from_json (json, NULL);
  g_autofree char *same = dpl_calibration_to_json (again, FALSE);
  guint n_refused = 0;

  g_assert_cmpstr (json, ==, same);
  g_assert_true (again->phase && again->patches.at[1].placed);
  g_assert_null (strstr (anonymous, "Soler"));
  for (const char *colon = json; (colon = strstr (colon + 1, "\": ")) != NULL;) {
    g_autofree char *spoilt = g_strdup_printf ("%.*s\": [{}], \"was%s", (int) (colon - json), json, colon);
    g_autoptr (GError) error = NULL;
    g_autoptr (DplCalibration) read = dpl_calibration_from_json (spoilt, &error);

    g_assert_true ((read == NULL) == (error != NULL));
    n_refused += read == NULL;
  }
  g_assert_cmpuint (n_refused, >=, 25);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  gsl_set_error_handler_off ();
  g_test_add_func ("/fit/patches", test_patches);
  g_test_add_func ("/fit/phase-terms", test_phase_terms);
  g_test_add_func ("/fit/model-choice", test_model_choice);
  g_test_add_func ("/fit/artefacts-and-gaps", test_artefacts_and_gaps);
  g_test_add_func ("/fit/unfitted-scores", test_unfitted_scores);
  g_test_add_func ("/fit/bad-patches", test_bad_patches);
  g_test_add_func ("/fit/moved", test_moved);
  g_test_add_func ("/fit/patient", test_patient);
  g_test_add_func ("/fit/file", test_file);
  return g_test_run ();
}
