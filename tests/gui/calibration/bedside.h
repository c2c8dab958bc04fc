/* What the Calibration window's test and benchmark share. */
#pragma once

#include "app/desktop/calibration/window.h"
#include "tests/gui/driver.h"

#include <signal.h>
#include <sys/prctl.h>

/* Opened as the menu does, and listening on any free port of loopback. */
static inline DplCalibrationWindow *
open_calibration (void)
{
  GApplication *application = g_application_get_default ();

  g_settings_set_string (dpl_application_get_preferences (DPL_APPLICATION (application)), "unit-address", "0");
  g_action_group_activate_action (G_ACTION_GROUP (application), "calibration", NULL);
  for (const GList *item = gtk_application_get_windows (GTK_APPLICATION (application)); item != NULL;
       item = item->next)
    if (DPL_IS_CALIBRATION_WINDOW (item->data)) {
      driver_draw (item->data);
      return item->data;
    }
  g_error ("The Calibration window did not open");
}

static inline void
end_with_parent (gpointer data)
{
  prctl (PR_SET_PDEATHSIG, SIGTERM);
}

/* Runs dipole-cli play-units with these flags, to the window's receiver. */
static inline GSubprocess *
play_units (DplCalibrationWindow *window, const char *flags)
{
  g_autofree char *address = dpl_receiver_dup_address (dpl_calibration_window_get_receiver (window));
  g_autofree char *program = g_build_filename (
      g_getenv ("DIPOLE_BUILD") != NULL ? g_getenv ("DIPOLE_BUILD") : "build", "app/cli/dipole-cli", NULL);
  g_autofree char *quoted = g_shell_quote (program),
                  *line = g_strdup_printf ("%s play-units --to %s %s", quoted, address, flags);
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_NONE);
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) argv = NULL;

  g_assert_true (g_shell_parse_argv (line, NULL, &argv, NULL));
  g_subprocess_launcher_set_child_setup (launcher, end_with_parent, NULL, NULL);

  GSubprocess *units = g_subprocess_launcher_spawnv (launcher, (const char *const *) argv, &error);
  g_assert_no_error (error);
  return units;
}

/* Takes `units`. */
static inline void
stop_units (GSubprocess *units)
{
  g_subprocess_force_exit (units);
  g_subprocess_wait (units, NULL, NULL);
  g_object_unref (units);
}

static inline guint
count_live (DplCalibrationWindow *window)
{
  DplHubStatus status;

  dpl_receiver_get_status (dpl_calibration_window_get_receiver (window), &status);
  return dpl_hub_status_count (&status, DPL_UNIT_LIVE);
}

/* Waits until the button with this label can be clicked, and clicks it. */
static inline void
press (gpointer window, const char *label)
{
  DRIVER_WAIT (driver_find_text (window, label) != NULL &&
               gtk_widget_is_sensitive (GTK_WIDGET (driver_find_text (window, label))));
  driver_click (window, label);
}

static inline void
wait_for_text (gpointer window, const char *text)
{
  DRIVER_WAIT (driver_find_text (window, text) != NULL);
}

/* From the first step to the signals of three units, with the shortest recording chosen. */
static inline void
reach_signals (DplCalibrationWindow *window)
{
  wait_for_text (window, "Patch C");
  press (window, "Next");
  press (window, "Next");
  adw_combo_row_set_selected (driver_get_named (window, "Duration"), 0);
}
