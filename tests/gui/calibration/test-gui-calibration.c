/* With SHOTS naming a folder, each step's picture is saved there. */
#include "engine/patch/calibration-file.h"
#include "engine/patch/simulated.h"
#include "engine/study/analysis.h"
#include "engine/study/study-file.h"
#include "tests/gui/calibration/bedside.h"

static void
look (gpointer window, const char *name)
{
  guint n_colours = 0;

  if (g_getenv ("SHOTS") == NULL) {
    driver_look (window, &n_colours);
    g_assert_cmpuint (n_colours, >, 100);
    return;
  }

  g_autofree char *path = g_strdup_printf ("%s/%s.png", g_getenv ("SHOTS"), name);
  const gint64 until_us = g_get_monotonic_time () + G_USEC_PER_SEC / 2;
  DRIVER_WAIT (g_get_monotonic_time () > until_us);

  g_autoptr (GSubprocess) import =
      g_subprocess_new (G_SUBPROCESS_FLAGS_NONE, NULL, "import", "-window", "root", path, NULL);
  g_assert_true (import != NULL && g_subprocess_wait_check (import, NULL, NULL));
}

static double
read_number (gpointer window, const char *name)
{
  return g_ascii_strtod (gtk_label_get_text (driver_get_named (window, name)), NULL);
}

static DplWindow *
open_in_review (DplCalibrationWindow *window)
{
  press (window, "Open in Review");
  for (const GList *item = gtk_application_get_windows (GTK_APPLICATION (g_application_get_default ()));
       item != NULL; item = item->next)
    if (DPL_IS_WINDOW (item->data)) {
      DRIVER_WAIT (dpl_window_get_document (item->data) != NULL);
      driver_settle (item->data);
      return item->data;
    }
  g_error ("No main window opened");
}

/* The calibration of the patient with this identifier, in the folder of the live record. */
static DplCalibration *
load_kept (const char *record, const char *id)
{
  g_autofree char *folder = g_path_get_dirname (record);
  g_autoptr (GDir) entries = g_dir_open (folder, 0, NULL);

  for (const char *name; (name = g_dir_read_name (entries)) != NULL;) {
    g_autofree char *path = g_build_filename (folder, name, NULL);
    g_autoptr (DplCalibration) calibration = dpl_calibration_load (path, NULL);

    if (calibration != NULL && g_strcmp0 (calibration->patient.id, id) == 0)
      return g_steal_pointer (&calibration);
  }
  g_error ("No calibration was kept");
}

static void
check_printing (DplCalibrationWindow *window)
{
  g_autoptr (GtkPrintOperation) operation = dpl_calibration_window_new_print_operation (window);
  g_autofree char *path = driver_dup_path ("record.pdf"), *bytes = NULL;
  gsize size = 0;

  gtk_print_operation_set_export_filename (operation, path);
  g_assert_cmpint (gtk_print_operation_run (operation, GTK_PRINT_OPERATION_ACTION_EXPORT, NULL, NULL), ==,
                   GTK_PRINT_OPERATION_RESULT_APPLY);
  g_assert_cmpint (gtk_print_operation_get_n_pages_to_print (operation), ==, 1);
  g_assert_true (g_file_get_contents (path, &bytes, &size, NULL));
  g_assert_cmpuint (size, >, 20000);
}

static void
test_live (void)
{
  DplCalibrationWindow *window = open_calibration ();
  GSubprocess *units[] = { play_units (window, "--only A --drift 100 --loss 1"),
                           play_units (window, "--only B --jitter 5"),
                           play_units (window, "--only C --drift 100") };

  gtk_editable_set_text (driver_get_named (window, "Name"), "Simulated <Patient>");
  gtk_editable_set_text (driver_get_named (window, "Identifier"), "0001");
  DRIVER_WAIT (count_live (window) == 3);
  wait_for_text (window, "Good");
  look (window, "patient");
  reach_signals (window);
  press (window, "Start Recording");
  press (window, "Stop Early and Fit");
  driver_answer ("too short", "close");
  look (window, "signals");
  press (window, "Start Recording");
  wait_for_text (window, "of signal is saved in");
  look (window, "record");
  wait_for_text (window, "The cables may come off");
  look (window, "verify");

  g_autoptr (DplCalibration) kept = load_kept (dpl_calibration_window_get_capture_path (window), "0001");
  g_assert_cmpstr (kept->patient.name, ==, "Simulated <Patient>");
  g_assert_true (kept->leads == DPL_LEADS_EIGHT && kept->patches.n == 3 && kept->patches.at[2].placed &&
                 kept->patient.recorded != NULL);

  press (window, "Go On Without Cables");
  DRIVER_WAIT (fabs (read_number (window, "heart-rate") - 70) < 6 && read_number (window, "marker") > 80);
  g_assert_null (driver_find_text (window, "no longer resemble"));
  look (window, "monitor");

  g_autoptr (DplRecording) saved =
      dpl_formats_open (dpl_calibration_window_get_capture_path (window), NULL, NULL, NULL);
  g_assert_cmpfloat (dpl_recording_get_duration_s (saved), >, 6);
  g_assert_cmpstr (saved->patient.id, ==, "0001");

  stop_units (units[2]);
  wait_for_text (window, "Unit C has dropped out");
  look (window, "dropped");
  units[2] = play_units (window, "--only C --patch C,76,3,90");
  wait_for_text (window, "most likely C");
  look (window, "moved");
  press (window, "Calibrate Again");
  wait_for_text (window, "Check the Signals");

  g_autofree char *stored = driver_dup_path ("before-the-move.calibration");
  g_assert_true (dpl_calibration_save (kept, stored, NULL));
  dpl_calibration_window_open_calibration (window, stored);
  wait_for_text (window, "The Signals Have Changed");
  look (window, "changed");

  gtk_window_close (GTK_WINDOW (window));
  driver_answer ("stops receiving", "cancel");
  driver_close (window);
  for (guint i = 0; i < G_N_ELEMENTS (units); i++)
    stop_units (units[i]);
}

static char *
write_patches (const char *name, const char *patient, guint n_patches, double noise_mv)
{
  char *path = driver_dup_path (name);
  DplSimulation simulation;
  DplPatches patches;

  dpl_simulation_init (&simulation);
  simulation.duration_s = 20;
  simulation.noise_mv = noise_mv;
  dpl_patches_init_suggested (&patches, n_patches);

  g_autoptr (DplRecording) recording = dpl_patches_simulate (&simulation, &patches, NULL);
  recording->patient.name = g_strdup (patient);
  g_assert_true (dpl_formats_write (recording, path, NULL, NULL, NULL));
  return path;
}

/* A saved study keeps the calibration, and an anonymous one keeps it without the patient. */
static void
check_study (const DplResult *result, gboolean anonymous)
{
  g_autofree char *path = driver_dup_path ("kept.dipole");

  g_assert_true (dpl_study_file_save (result, path, anonymous, NULL, NULL));

  g_autoptr (DplStudy) study = dpl_study_open (path, NULL, NULL, NULL);
  g_autoptr (DplResult) again = dpl_analyse (study, NULL, NULL, NULL);
  g_autofree char *json = dpl_study_to_json (study);
  g_assert_cmpint (again->montage.traces[DPL_LEAD_V2].origin, ==, DPL_ORIGIN_ESTIMATED);
  g_assert_cmpuint (again->n_beats, ==, result->n_beats);
  g_assert_cmpint (strstr (json, "First") == NULL, ==, anonymous);
}

static void
test_file (void)
{
  g_autofree char *first = write_patches ("first.hea", "First Simulation", 3, 0.003),
                  *second = write_patches ("second.hea", "Second Simulation", 3, 0.003);
  g_autofree char *stored = driver_dup_path ("first.calibration");
  DplCalibrationWindow *window = open_calibration ();

  dpl_calibration_window_open_recording (window, first);
  wait_for_text (window, "Patch C");
  press (window, "Next");
  gtk_spin_button_set_value (GTK_SPIN_BUTTON (driver_get_named (window, "height")), 10);
  look (window, "placement");
  press (window, "Next");
  press (window, "Gradients, Without Calibration");
  wait_for_text (window, "No. 8");
  look (window, "gradients");
  press (window, "Back");
  press (window, "Fit");
  wait_for_text (window, "The cables may come off");
  check_printing (window);
  press (window, "Go On Without Cables");

  DplWindow *review = open_in_review (window);
  const DplResult *result = dpl_document_get_result (dpl_window_get_document (review));
  g_assert_true (result->n_beats > 20 && result->median != NULL && result->median->xyz != NULL);
  check_study (result, FALSE);
  check_study (result, TRUE);
  look (review, "review");

  g_autoptr (DplCalibration) calibration = dpl_calibration_from_json (
      dpl_study_find_calibration (result->study, result->study->settings.transform), NULL);
  g_assert_cmpfloat (calibration->patches.at[0].site.height_cm, ==, 10);
  g_assert_true (dpl_calibration_save (calibration, stored, NULL));
  driver_close (review);

  dpl_calibration_window_open_recording (window, second);
  wait_for_text (window, "Second Simulation");
  dpl_calibration_window_open_calibration (window, stored);
  driver_answer ("made for First Simulation, and this patient is Second Simulation", "use");
  wait_for_text (window, "made for First Simulation");
  g_assert_null (driver_find_text (window, "The cables may come off"));
  look (window, "stranger");

  dpl_calibration_window_open_recording (window, first);
  wait_for_text (window, "Who Is the Patient?");
  dpl_calibration_window_open_calibration (window, stored);
  wait_for_text (window, "It passed when it was made");
  look (window, "stored");
  driver_close (window);
}

static void
test_failure (void)
{
  g_autofree char *poor = write_patches ("poor.hea", NULL, 1, 0.03),
                  *plain = driver_write_simulation ("plain.hea", NULL);
  DplCalibrationWindow *window = open_calibration ();

  dpl_calibration_window_open_recording (window, plain);
  driver_answer ("There is no patch", "close");
  dpl_calibration_window_open_recording (window, poor);
  wait_for_text (window, "Patch A");
  press (window, "Next");
  press (window, "Next");
  press (window, "Fit");
  wait_for_text (window, "Leave the cables on");
  g_assert_nonnull (driver_find_text (window, "Add one on another side"));
  look (window, "failed");
  press (window, "Try Again");
  wait_for_text (window, "Place the Patches");
  driver_close (window);
}

static void
test_simulated_units (void)
{
  DplCalibrationWindow *window = open_calibration ();
  GtkWidget *row = driver_get_named (window, "Simulated Units");
  GtkSwitch *toggle = GTK_SWITCH (adw_action_row_get_activatable_widget (ADW_ACTION_ROW (row)));

  gtk_switch_set_active (toggle, TRUE);
  DRIVER_WAIT (count_live (window) == 3);
  wait_for_text (window, "Patch C");
  gtk_switch_set_active (toggle, FALSE);
  DRIVER_WAIT (count_live (window) == 0);
  driver_close (window);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_autoptr (DplApplication) application G_GNUC_UNUSED = driver_start ();
  g_test_add_func ("/calibration/file", test_file);
  g_test_add_func ("/calibration/failure", test_failure);
  g_test_add_func ("/calibration/simulated-units", test_simulated_units);
  g_test_add_func ("/calibration/live", test_live);
  return g_test_run ();
}
