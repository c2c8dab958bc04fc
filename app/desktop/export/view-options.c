#include "app/desktop/export/view-options.h"

#include "widgets/charts/comparison-page.h"
#include "widgets/charts/strips-panel.h"
#include "widgets/charts/trends-page.h"
#include "widgets/space/loops-panel.h"
#include "widgets/space/map-page.h"
#include "widgets/space/planes-view.h"

DplFigureKind
dpl_window_get_figure_kind (DplWindow *window)
{
  static const struct {
    const char *page;
    DplFigureKind kind;
  } pages[] = { { "map", DPL_FIGURE_MAP },
                { "trends", DPL_FIGURE_TREND },
                { "rhythm", DPL_FIGURE_RHYTHM },
                { "comparison", DPL_FIGURE_COMPARISON } };
  GtkWidget *loops = dpl_window_find_view (window, DPL_TYPE_LOOPS_PANEL),
            *focus = gtk_window_get_focus (GTK_WINDOW (window));
  g_autoptr (GVariant) enlarged = g_action_group_get_action_state (G_ACTION_GROUP (window), "enlarge-loops");

  for (gsize i = 0; i < G_N_ELEMENTS (pages); i++)
    if (g_str_equal (pages[i].page, dpl_window_get_page (window)))
      return pages[i].kind;
  if (dpl_loops_panel_get_options (DPL_LOOPS_PANEL (loops))->rest_ball)
    return DPL_FIGURE_REST_BALL;
  return g_variant_get_boolean (enlarged) || (focus != NULL && gtk_widget_is_ancestor (focus, loops))
             ? DPL_FIGURE_LOOPS
             : DPL_FIGURE_STRIPS;
}

/* An option is left automatic where that gives the same, which keeps the figure's command short. */
static void
set_unless (DplFigureOptions *options, const char *key, double value, double automatic)
{
  dpl_figure_options_set_number (options, key, fabs (value - automatic) < 0.005 ? NAN : round (value * 100) / 100);
}

static void
take_strips (DplFigureOptions *options, DplWindow *window, const DplResult *result)
{
  const DplStripsOptions strips =
      dpl_strips_panel_get_options (dpl_window_find_view (window, DPL_TYPE_STRIPS_PANEL));

  set_unless (options, "from", strips.start_s, result->period.start_s);
  if (dpl_figure_options_get_kind (options) == DPL_FIGURE_REPORT)
    return;
  set_unless (options, "duration", strips.duration_s, 250 / strips.speed_mm_s);
  dpl_figure_options_set_choice (options, "layout", strips.layout);
  dpl_figure_options_set_number (options, "speed", strips.speed_mm_s);
  dpl_figure_options_set_number (options, "gain", strips.gain_mm_mv);
  dpl_figure_options_set_switch (options, "labels", strips.beats);
  dpl_figure_options_set_switch (options, "boundaries", strips.boundaries);
  dpl_figure_options_set_bits (options, "estimates", strips.overlay_sources);
}

static void
take_viewpoint (DplFigureOptions *options, DplViewpoint shown, DplViewpoint usual)
{
  set_unless (options, "azimuth", remainder (shown.azimuth_deg, 360), usual.azimuth_deg);
  set_unless (options, "elevation", shown.elevation_deg, usual.elevation_deg);
  set_unless (options, "zoom", shown.zoom, usual.zoom);
}

static void
take_loops (DplFigureOptions *options, DplWindow *window)
{
  const DplLoopsOptions *loops = dpl_loops_panel_get_options (dpl_window_find_view (window, DPL_TYPE_LOOPS_PANEL));
  const DplPlanesOptions *planes =
      dpl_planes_view_get_options (dpl_window_find_view (window, DPL_TYPE_PLANES_VIEW));
  DplLoopsOptions usual;

  dpl_loops_options_init (&usual);
  take_viewpoint (options, loops->viewpoint, usual.viewpoint);
  dpl_figure_options_set_choice (options, "loop", loops->loops);
  dpl_figure_options_set_choice (options, "sagittal", planes->right_sagittal != FALSE);
  dpl_figure_options_set_switch (options, "time-dots", loops->time_dots);
  dpl_figure_options_set_switch (options, "torso", loops->torso);
  dpl_figure_options_set_switch (options, "overlay", loops->beats);
  dpl_figure_options_set_switch (options, "gradient", loops->gradient);
}

static void
take_map (DplFigureOptions *options, DplWindow *window)
{
  DplMapPage *page = dpl_window_find_view (window, DPL_TYPE_MAP_PAGE);
  const DplMapOptions *map = dpl_map_page_get_options (page);
  DplViewModel *model = dpl_window_get_model (window);
  const DplCycle *cycle = dpl_view_model_get_cycle (model);
  DplMapOptions usual;

  dpl_map_options_init (&usual);
  take_viewpoint (options, map->viewpoint, usual.viewpoint);
  dpl_figure_options_set_choice (options, "map", map->kind);
  dpl_figure_options_set_choice (options, "surface", map->layout);
  dpl_figure_options_set_switch (options, "fixed-scale", map->fixed_scale);
  dpl_figure_options_set_switch (options, "electrodes", map->electrodes);
  dpl_figure_options_set_switch (options, "uncertainty", map->uncertainty);
  dpl_figure_options_set_switch (options, "cut-left", map->cut_left);
  if (dpl_map_page_get_sites_path (page) != NULL)
    dpl_figure_options_set (options, "sites", dpl_map_page_get_sites_path (page), NULL);
  if (cycle != NULL && map->kind == DPL_MAP_INSTANT)
    set_unless (options, "at", round (1000 * (dpl_view_model_get_cycle_time_s (model) - cycle->r_s)), 0);
}

static void
take_trends (DplFigureOptions *options, DplWindow *window, const DplResult *result)
{
  const DplTrendsOptions trends = dpl_trends_page_get_options (dpl_window_find_view (window, DPL_TYPE_TRENDS_PAGE));

  dpl_figure_options_set_bits (options, "tracks", trends.tracks != DPL_TRACKS_DEFAULT ? trends.tracks : 0);
  if (trends.period.start_s < trends.period.end_s) {
    set_unless (options, "from", trends.period.start_s, result->period.start_s);
    set_unless (options, "duration", trends.period.end_s - trends.period.start_s,
                result->period.end_s - trends.period.start_s);
  }
}

static void
take_comparison (DplFigureOptions *options, DplWindow *window)
{
  gboolean median;
  guint sources;

  g_object_get (dpl_window_find_view (window, DPL_TYPE_COMPARISON_PAGE), "sources", &sources, "median", &median,
                NULL);
  dpl_figure_options_set_bits (options, "sources", sources);
  if (!median)
    set_unless (options, "from", dpl_view_model_get_period (dpl_window_get_model (window)).start_s, NAN);
}

DplFigureOptions *
dpl_window_dup_figure_options (DplWindow *window, DplFigureKind kind)
{
  DplFigureOptions *options = dpl_figure_options_new (kind);
  DplViewModel *model = dpl_window_get_model (window);
  const DplResult *result = dpl_view_model_get_result (model);

  if (!dpl_view_model_cycle_is_median (model) && dpl_view_model_get_beat (model) >= 0)
    dpl_figure_options_set_number (options, "beat", (double) dpl_view_model_get_beat (model) + 1);
  if (kind == DPL_FIGURE_REPORT && g_strcmp0 (gtk_paper_size_get_default (), GTK_PAPER_NAME_LETTER) == 0)
    dpl_figure_options_set (options, "paper", "letter", NULL);
  if (kind == DPL_FIGURE_STRIPS || kind == DPL_FIGURE_REPORT)
    take_strips (options, window, result);
  else if (kind == DPL_FIGURE_LOOPS || kind == DPL_FIGURE_REST_BALL || kind == DPL_FIGURE_SERIAL)
    take_loops (options, window);
  else if (kind == DPL_FIGURE_MAP || kind == DPL_FIGURE_MAP_SERIES)
    take_map (options, window);
  else if (kind == DPL_FIGURE_TREND)
    take_trends (options, window, result);
  else if (kind == DPL_FIGURE_COMPARISON)
    take_comparison (options, window);
  return options;
}

GPtrArray *
dpl_window_dup_figure_results (DplWindow *window, DplFigureKind kind)
{
  DplViewModel *model = dpl_window_get_model (window);
  const GPtrArray *others = dpl_view_model_get_others (model);
  GPtrArray *results = g_ptr_array_new_with_free_func ((GDestroyNotify) dpl_result_unref);

  g_ptr_array_add (results, dpl_result_ref (dpl_view_model_get_result (model)));
  for (guint i = 0; kind == DPL_FIGURE_SERIAL && i < others->len; i++)
    g_ptr_array_add (results, dpl_result_ref (others->pdata[i]));
  return results;
}
