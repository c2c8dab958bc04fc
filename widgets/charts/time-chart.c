#include "widgets/charts/time-chart.h"

#include "render/charts/track.h"
#include "widgets/charts/controls.h"
#include "widgets/charts/navigate.h"
#include "widgets/charts/trend-feed.h"

#define SHORTEST_PERIOD_S 5.0
#define KEY_ZOOM 2.0
#define WHEEL_ZOOM 1.3
#define NOTCH_SHARE 0.1

/* In pixels: a press that moves less is a click. */
#define SHORTEST_DRAG 4.0

/* The least height of each plot with its heading, and of the axis and caption. */
#define TRACK_HEIGHT 76
#define FOOT_HEIGHT 70

struct _DplTimeChart {
  DplCanvas parent_instance;
  DplTrendsOptions options;
  gconstpointer source; /* of the result, only to notice another */
  DplTimeAxis axis;     /* as last painted; of no width if nothing was */
  DplTimeAxis pressed_axis;
  double pressed_x, pointer_x;
  gboolean panning;
};

G_DEFINE_FINAL_TYPE (DplTimeChart, dpl_time_chart, DPL_TYPE_CANVAS)

static DplViewModel *
get_model (gpointer self)
{
  return dpl_canvas_get_model (DPL_CANVAS (self));
}

static DplPeriod
get_period (DplTimeChart *self)
{
  const DplResult *result = dpl_view_model_get_result (get_model (self));

  return self->options.period.end_s > self->options.period.start_s || result == NULL ? self->options.period
                                                                                     : result->period;
}

static void
set_period (DplTimeChart *self, double start_s, double length_s)
{
  const DplResult *result = dpl_view_model_get_result (get_model (self));

  if (result == NULL)
    return;
  start_s = fmax (fmin (start_s, result->period.end_s - length_s), result->period.start_s);
  self->options.period = length_s < result->period.end_s - result->period.start_s
                             ? (DplPeriod){ start_s, start_s + length_s }
                             : (DplPeriod){ 0 };
  dpl_canvas_invalidate (DPL_CANVAS (self));
  g_signal_emit_by_name (self, "zoomed");
}

/* The instant `fixed_s` keeps its place, or the middle does if it is not in view. */
static void
zoom_by (DplTimeChart *self, double factor, double fixed_s)
{
  const DplPeriod period = get_period (self);
  const double before_s = period.end_s - period.start_s, length_s = fmax (before_s / factor, SHORTEST_PERIOD_S);

  if (!(fixed_s >= period.start_s && fixed_s <= period.end_s))
    fixed_s = period.start_s + before_s / 2;
  set_period (self, fixed_s - (fixed_s - period.start_s) * length_s / before_s, length_s);
}

/* With few tracks to show there is no need for the room of all that were chosen. */
static void
request_height (DplTimeChart *self)
{
  const DplResult *result = dpl_view_model_get_result (get_model (self));
  int n = 0;

  for (DplTrack track = 0; track < DPL_N_TRACKS; track++)
    n += (self->options.tracks & DPL_TRACK_BIT (track)) != 0 &&
         (result == NULL || result->eigen_leads != 0 || !dpl_track_is_eigen (track));
  gtk_widget_set_size_request (GTK_WIDGET (self), 320, FOOT_HEIGHT + MAX (n, 1) * TRACK_HEIGHT);
}

void
dpl_time_chart_set_tracks (DplTimeChart *self, guint tracks)
{
  self->options.tracks = tracks;
  request_height (self);
  dpl_canvas_invalidate (DPL_CANVAS (self));
}

DplTrendsOptions
dpl_time_chart_get_options (DplTimeChart *self)
{
  return self->options;
}

GtkWidget *
dpl_time_chart_new (DplViewModel *model, const char *label, guint tracks)
{
  DplTimeChart *self = g_object_new (DPL_TYPE_TIME_CHART, "model", model, "hexpand", TRUE, "vexpand", TRUE, NULL);

  dpl_control_set_name (GTK_WIDGET (self), label);
  dpl_trend_feed_watch (DPL_CANVAS (self));
  dpl_time_chart_set_tracks (self, tracks);
  return GTK_WIDGET (self);
}

static void
zoom (GtkWidget *widget, const char *action, GVariant *parameter)
{
  DplTimeChart *self = DPL_TIME_CHART (widget);

  if (g_str_has_suffix (action, "-fit"))
    set_period (self, 0, INFINITY);
  else
    zoom_by (self, g_str_has_suffix (action, "-in") ? KEY_ZOOM : 1 / KEY_ZOOM,
             dpl_view_model_get_time_s (get_model (self)));
}

static void
on_zoom_button (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  zoom (self, g_action_get_name (G_ACTION (action)), NULL);
}

void
dpl_time_chart_add_controls (DplTimeChart *self, GtkBox *bar)
{
  static const GActionEntry entries[] = { { "zoom-in", on_zoom_button },
                                          { "zoom-out", on_zoom_button },
                                          { "zoom-fit", on_zoom_button } };
  g_autoptr (GSimpleActionGroup) actions = g_simple_action_group_new ();

  g_action_map_add_action_entries (G_ACTION_MAP (actions), entries, G_N_ELEMENTS (entries), self);
  gtk_widget_insert_action_group (GTK_WIDGET (bar), "chart", G_ACTION_GROUP (actions));
  dpl_control_add_zoom (bar, "chart");
}

static void
paint (DplCanvas *canvas, cairo_t *cr, const DplStyle *style, DplRect area)
{
  DplTimeChart *self = DPL_TIME_CHART (canvas);
  const DplTrend *trend = dpl_trend_feed_get (get_model (self));

  self->axis = trend != NULL ? dpl_trends_get_axis (style, area, trend, &self->options) : (DplTimeAxis){ 0 };
  if (trend != NULL)
    dpl_trends_paint (cr, style, area, trend, &self->options);
}

static void
paint_overlay (DplCanvas *canvas, cairo_t *cr, const DplStyle *style, DplRect area)
{
  DplViewModel *model = get_model (canvas);
  const DplTrend *trend = dpl_trend_feed_get (model);

  if (trend != NULL && dpl_trend_get_result (trend) == dpl_view_model_get_result (model) &&
      dpl_view_model_get_beat (model) >= 0)
    dpl_trends_paint_beat (cr, style, area, trend, &DPL_TIME_CHART (canvas)->options,
                           (gsize) dpl_view_model_get_beat (model));
}

static void
on_result_changed (DplCanvas *canvas)
{
  DplTimeChart *self = DPL_TIME_CHART (canvas);
  const DplResult *result = dpl_view_model_get_result (get_model (self));
  const DplPeriod period = get_period (self);

  if (result == NULL || result->study->source != self->source)
    self->options.period = (DplPeriod){ 0 };
  else if (self->options.period.end_s > 0)
    set_period (self, period.start_s, period.end_s - period.start_s);
  self->source = result != NULL ? result->study->source : NULL;
  request_height (self);
}

static void
describe (DplTimeChart *self)
{
  DplViewModel *model = get_model (self);

  if (!gtk_widget_is_focus (GTK_WIDGET (self)))
    return;

  const DplTrend *trend = dpl_trend_feed_get (model);
  const gboolean current = trend != NULL && dpl_trend_get_result (trend) == dpl_view_model_get_result (model) &&
                           dpl_view_model_get_beat (model) >= 0;
  g_autofree char *selection = dpl_navigate_describe_selection (model);
  g_autoptr (GString) text = g_string_new (selection);

  for (DplTrack track = 0; track < DPL_N_TRACKS && current; track++) {
    g_autofree char *values = dpl_track_describe_beat (track, trend, (gsize) dpl_view_model_get_beat (model));

    if ((self->options.tracks & DPL_TRACK_BIT (track)) != 0 && values[0] != '\0')
      g_string_append_printf (text, ". %s: %s", dpl_track_get_label (track), values);
  }
  dpl_control_set_description (GTK_WIDGET (self), text->str);
}

static void
on_selection_changed (DplCanvas *canvas)
{
  DplTimeChart *self = DPL_TIME_CHART (canvas);
  const DplPeriod period = self->options.period;
  const double time_s = dpl_view_model_get_time_s (get_model (self)), length_s = period.end_s - period.start_s;

  if (length_s > 0 && (time_s < period.start_s || time_s > period.end_s))
    set_period (self, time_s - length_s / 2, length_s);
  describe (self);
}

static void
on_drag_begun (DplTimeChart *self, double x, double y)
{
  gtk_widget_grab_focus (GTK_WIDGET (self));
  self->pressed_axis = self->axis;
  self->pressed_x = x;
  self->panning = FALSE;
}

static void
select_at (DplTimeChart *self, double x)
{
  const DplPeriod period = self->axis.period;
  const double time_s = dpl_time_axis_get_time_s (&self->axis, x);

  if (self->axis.rect.width > 0)
    dpl_navigate_go_to (get_model (self), CLAMP (time_s, period.start_s, period.end_s));
}

/* A drag pans once there is somewhere to pan to; until then it moves the selection. */
static void
on_dragged (DplTimeChart *self, double offset_x, double offset_y)
{
  const DplTimeAxis *axis = &self->pressed_axis;

  if (self->options.period.end_s == 0) {
    select_at (self, self->pressed_x + offset_x);
  } else if (axis->rect.width > 0 && (self->panning || fabs (offset_x) >= SHORTEST_DRAG)) {
    self->panning = TRUE;
    set_period (self, dpl_time_axis_get_time_s (axis, axis->rect.x - offset_x),
                axis->period.end_s - axis->period.start_s);
  }
}

static void
on_drag_ended (DplTimeChart *self, double offset_x, double offset_y)
{
  if (!self->panning)
    select_at (self, self->pressed_x + offset_x);
}

static void
on_moved (DplTimeChart *self, double x, double y)
{
  self->pointer_x = x;
}

/* Where the charts are higher than their window, the wheel scrolls that, and zooms only with Ctrl. */
static gboolean
on_scrolled (DplTimeChart *self, double dx, double dy, GtkEventControllerScroll *controller)
{
  const GdkModifierType modifiers =
      gtk_event_controller_get_current_event_state (GTK_EVENT_CONTROLLER (controller));
  GtkWidget *window = gtk_widget_get_ancestor (GTK_WIDGET (self), GTK_TYPE_SCROLLED_WINDOW);
  const DplTimeAxis axis = { self->axis.rect, get_period (self) };
  const double length_s = axis.period.end_s - axis.period.start_s;

  if (fabs (dx) > fabs (dy) || (modifiers & GDK_SHIFT_MASK))
    set_period (self,
                axis.period.start_s + NOTCH_SHARE * length_s * dpl_control_count_notches (controller, dx + dy),
                length_s);
  else if (window != NULL && gtk_widget_get_height (window) < gtk_widget_get_height (GTK_WIDGET (self)) &&
           !(modifiers & GDK_CONTROL_MASK))
    return FALSE;
  else
    zoom_by (self, pow (WHEEL_ZOOM, -dpl_control_count_notches (controller, dy)),
             dpl_time_axis_get_time_s (&axis, self->pointer_x));
  return TRUE;
}

static gboolean
on_move_key (GtkWidget *widget, GVariant *arguments, gpointer user_data)
{
  DplViewModel *model = get_model (widget);
  const DplPeriod period = get_period (DPL_TIME_CHART (widget));
  double share;
  int beats;

  g_variant_get (arguments, "(id)", &beats, &share);
  if (beats != 0)
    dpl_navigate_step_beat (model, beats);
  else
    dpl_navigate_go_to (model, dpl_view_model_get_time_s (model) + share * (period.end_s - period.start_s));
  return TRUE;
}

static void
dpl_time_chart_class_init (DplTimeChartClass *klass)
{
  DplCanvasClass *canvas_class = DPL_CANVAS_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_signal_new ("zoomed", DPL_TYPE_TIME_CHART, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  canvas_class->paint = paint;
  canvas_class->paint_overlay = paint_overlay;
  canvas_class->result_changed = on_result_changed;
  canvas_class->selection_changed = on_selection_changed;
  gtk_widget_class_install_action (widget_class, "chart.zoom-in", NULL, zoom);
  gtk_widget_class_install_action (widget_class, "chart.zoom-out", NULL, zoom);
  gtk_widget_class_install_action (widget_class, "chart.zoom-fit", NULL, zoom);
  dpl_control_bind_zoom_keys (widget_class, "chart");
  for (int way = -1; way <= 1; way += 2) {
    gtk_widget_class_add_binding (widget_class, way < 0 ? GDK_KEY_Left : GDK_KEY_Right, 0, on_move_key, "(id)", way,
                                  0.0);
    gtk_widget_class_add_binding (widget_class, way < 0 ? GDK_KEY_Page_Up : GDK_KEY_Page_Down, 0, on_move_key,
                                  "(id)", 0, way * NOTCH_SHARE);
    gtk_widget_class_add_binding (widget_class, way < 0 ? GDK_KEY_Home : GDK_KEY_End, 0, on_move_key, "(id)",
                                  way < 0 ? G_MININT : G_MAXINT, 0.0);
  }
}

static void
dpl_time_chart_init (DplTimeChart *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  GtkGesture *drag = gtk_gesture_drag_new ();
  GtkEventController *motion = gtk_event_controller_motion_new ();
  GtkEventController *scroll = gtk_event_controller_scroll_new (GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);

  g_signal_connect_swapped (drag, "drag-begin", G_CALLBACK (on_drag_begun), self);
  g_signal_connect_swapped (drag, "drag-update", G_CALLBACK (on_dragged), self);
  g_signal_connect_swapped (drag, "drag-end", G_CALLBACK (on_drag_ended), self);
  g_signal_connect_swapped (motion, "motion", G_CALLBACK (on_moved), self);
  g_signal_connect_swapped (scroll, "scroll", G_CALLBACK (on_scrolled), self);
  g_signal_connect (self, "notify::has-focus", G_CALLBACK (describe), NULL);
  gtk_widget_add_controller (widget, GTK_EVENT_CONTROLLER (drag));
  gtk_widget_add_controller (widget, motion);
  gtk_widget_add_controller (widget, scroll);
}
