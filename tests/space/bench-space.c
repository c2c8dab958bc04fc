/* Frames a second of the loops and the map in a real window of 1600x1000, beside those of an empty view.
 *
 *   GSK_RENDERER=cairo xvfb-run -a -s '-screen 0 1600x1000x24' build/tests/space/bench-space [RECORDING]
 *
 * It fails if a frame costs more processor time than 30 frames a second allow. */
#include "engine/formats/formats.h"
#include "engine/simulation/simulator.h"
#include "engine/study/analysis.h"
#include "widgets/space/loops-panel.h"
#include "widgets/space/map-page.h"
#include "widgets/space/options.h"

#include <adwaita.h>
#include <time.h>

#define N_FRAMES 40
#define N_RUNS 3
#define BUDGET_MS (1000.0 / 30)

typedef struct {
  const char *name;
  GtkWidget *(*make) (DplViewModel *model);
  const char *option; /* a boolean property to set, or NULL */
  gboolean orbit;     /* else the cursor runs through the QRS */
} Case;

typedef struct {
  const Case *how;
  DplViewModel *model;
  guint frame;
} Run;

static GtkWidget *
make_empty (DplViewModel *model)
{
  return gtk_drawing_area_new ();
}

static gboolean
on_frame (GtkWidget *view, GdkFrameClock *clock, gpointer user_data)
{
  Run *run = user_data;
  const double share = (double) (run->frame++ % N_FRAMES) / N_FRAMES;

  if (run->how->orbit)
    dpl_options_turn (view, 360 * share, 20);
  else
    dpl_view_model_select_cycle_time (run->model, 0.08 * share - 0.04);
  gtk_widget_queue_draw (view);
  return G_SOURCE_CONTINUE;
}

/* Prints the best run, and returns its processor time for a frame. */
static double
measure (GtkWindow *window, DplViewModel *model, const Case *how)
{
  GtkWidget *view = how->make (model);
  Run run = { how, model, 0 };
  double best_ms = INFINITY, best_rate = 0;

  if (how->option != NULL)
    g_object_set (view, how->option, TRUE, NULL);
  gtk_window_set_child (window, view);
  gtk_widget_add_tick_callback (view, on_frame, &run, NULL);
  for (guint i = 1; i <= N_RUNS; i++) {
    const clock_t start = clock ();
    const gint64 start_us = g_get_monotonic_time ();

    while (run.frame < i * N_FRAMES)
      g_main_context_iteration (NULL, TRUE);
    best_ms = fmin (best_ms, 1000.0 * (double) (clock () - start) / CLOCKS_PER_SEC / N_FRAMES);
    best_rate = fmax (best_rate, 1e6 * N_FRAMES / (double) (g_get_monotonic_time () - start_us));
  }
  gtk_window_set_child (window, NULL);
  g_print ("%-24s %5.1f ms of CPU a frame, %3.0f frames a second\n", how->name, best_ms, best_rate);
  return best_ms;
}

int
main (int argc, char **argv)
{
  static const Case cases[] = {
    { "empty view", make_empty },
    { "loops, orbit", dpl_loops_panel_new, NULL, TRUE },
    { "loops, play", dpl_loops_panel_new },
    { "overlaid beats, orbit", dpl_loops_panel_new, "beats", TRUE },
    { "rest ball, orbit", dpl_loops_panel_new, "rest-ball", TRUE },
    { "map, play", dpl_map_page_new },
    { "map, orbit", dpl_map_page_new, NULL, TRUE },
  };
  g_autoptr (GError) error = NULL;
  DplSimulation simulation;
  double worst_ms = 0;

  dpl_simulation_init (&simulation);
  simulation.duration_s = 40;

  g_autoptr (DplRecording) recording =
      argc > 1 ? dpl_formats_open (argv[1], NULL, NULL, &error) : dpl_simulate (&simulation, NULL, &error);
  g_autoptr (DplResult) result = recording != NULL ? dpl_analyse_recording (recording, NULL, &error) : NULL;
  if (result == NULL) {
    g_printerr ("%s\n", error->message);
    return 2;
  }
  adw_init ();

  g_autoptr (DplViewModel) model = dpl_view_model_new ();
  GtkWindow *window =
      g_object_new (GTK_TYPE_WINDOW, "default-width", 1600, "default-height", 1000, "decorated", FALSE, NULL);
  dpl_view_model_set_result (model, result);
  gtk_window_present (window);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    worst_ms = fmax (worst_ms, measure (window, model, &cases[i]));
  gtk_window_destroy (window);
  return worst_ms > BUDGET_MS;
}
