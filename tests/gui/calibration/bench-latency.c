/* How long a sample takes from the patient to the Calibration window's screen, over a poor link:
 *   tests/gui/launch build/tests/gui/bench-latency
 *
 * The oldest sample that a frame shows for the first time is the one just after the newest of the frame before. Its
 * age when the frame has been painted is that frame's latency. */
#include "engine/base/stats.h"
#include "tests/gui/calibration/bedside.h"

#define BAR_MS 250
#define WATCHED_S 15

typedef struct {
  DplCalibrationWindow *window;
  double shown_s;
  GArray *ages_ms;
} Watch;

static void
on_painted (Watch *watch)
{
  const double shown_s = dpl_calibration_window_get_shown_s (watch->window);
  DplHubStatus status;

  dpl_receiver_get_status (dpl_calibration_window_get_receiver (watch->window), &status);
  if (shown_s > watch->shown_s)
    g_array_append_vals (watch->ages_ms, &(double){ 1000 * (status.now_s - watch->shown_s) }, 1);
  watch->shown_s = shown_s;
}

/* Returns whether every frame was within the bar. */
static gboolean
measure (DplCalibrationWindow *window, const char *step)
{
  g_autoptr (GArray) ages_ms = g_array_new (FALSE, FALSE, sizeof (double));
  GdkFrameClock *clock = gtk_widget_get_frame_clock (GTK_WIDGET (window));
  Watch watch = { window, NAN, ages_ms };

  driver_draw (window);

  const gulong handler = g_signal_connect_swapped (clock, "after-paint", G_CALLBACK (on_painted), &watch);
  const gint64 end_us = g_get_monotonic_time () + WATCHED_S * G_TIME_SPAN_SECOND;
  while (g_get_monotonic_time () < end_us)
    g_main_context_iteration (NULL, TRUE);
  g_signal_handler_disconnect (clock, handler);

  double *ages = &g_array_index (ages_ms, double, 0);
  const double median_ms = dpl_median (ages, ages_ms->len), worst_ms = dpl_quantile (ages, ages_ms->len, 1);
  g_print ("%-10s %4.1f frames/s, latency: median %3.0f ms, worst %3.0f ms, %.2f of the bar of %d ms\n", step,
           (double) ages_ms->len / WATCHED_S, median_ms, worst_ms, worst_ms / BAR_MS, BAR_MS);
  return worst_ms <= BAR_MS;
}

int
main (void)
{
  g_autoptr (DplApplication) application G_GNUC_UNUSED = driver_start ();
  DplCalibrationWindow *window = open_calibration ();
  GSubprocess *units = play_units (window, "--drift 100 --jitter 50 --loss 2");

  DRIVER_WAIT (count_live (window) == 3);
  reach_signals (window);

  gboolean held = measure (window, "Signals");
  press (window, "Start Recording");
  press (window, "Go On Without Cables");
  held &= measure (window, "Monitoring");
  driver_close (window);
  stop_units (units);
  return !held;
}
