#include "widgets/charts/trends-page.h"

#include "engine/base/i18n.h"
#include "render/charts/scree.h"
#include "render/charts/serial.h"
#include "widgets/charts/chart.h"
#include "widgets/charts/controls.h"
#include "widgets/charts/time-chart.h"
#include "widgets/charts/trend-feed.h"

#define SCREE_WIDTH 300
#define SCREE_HEIGHT 340
#define SERIAL_WIDTH 400

struct _DplTrendsPage {
  GtkBox parent_instance;
  DplViewModel *model;
  DplTimeChart *chart;
  GSimpleActionGroup *track_actions;
  GtkWidget *scree, *side, *stack, *serial, *switcher, *clear_button, *beat_controls;
  gssize scree_beat;
  guint n_others;
};

G_DEFINE_FINAL_TYPE (DplTrendsPage, dpl_trends_page, GTK_TYPE_BOX)

typedef enum { PROP_TRACKS = 1 } Property;

DplTrendsOptions
dpl_trends_page_get_options (DplTrendsPage *self)
{
  return dpl_time_chart_get_options (self->chart);
}

void
dpl_trends_page_set_loops (DplTrendsPage *self, GtkWidget *loops)
{
  gtk_widget_set_hexpand (loops, TRUE);
  gtk_box_append (GTK_BOX (self->serial), gtk_separator_new (GTK_ORIENTATION_VERTICAL));
  gtk_box_append (GTK_BOX (self->serial), loops);
}

static void
paint_side (DplChart *chart, cairo_t *cr, const DplStyle *style, DplRect area, DplResult *result, gpointer data)
{
  const DplTrendsPage *self = data;
  const DplTrend *trend = dpl_trend_feed_get (self->model);
  const DplTrendsOptions options = dpl_time_chart_get_options (self->chart);
  g_autoptr (GArray) facts = trend != NULL ? dpl_trends_list_marker_facts (trend, &options) : NULL;
  const DplRect inner = dpl_plot_inset (style, area);
  const double em = style->font_size,
               below = facts != NULL ? 4 * em + dpl_facts_get_height (style, inner.width, facts) : 0;

  area.height = CLAMP (area.height - below, SCREE_HEIGHT / 2.0, SCREE_HEIGHT);
  dpl_scree_paint (cr, style, area, result, dpl_view_model_get_cycle (self->model));
  if (facts == NULL)
    return;
  dpl_text_draw (cr, style, inner.x, area.height + em, _ ("EV1 + EV2 in the time shown"),
                 (DplText){ .bold = TRUE, .max_width = inner.width });
  dpl_facts_paint (cr, style, inner.x, area.height + 2.8 * em, inner.width, facts);
}

static void
paint_serial (DplChart *chart, cairo_t *cr, const DplStyle *style, DplRect area, DplResult *result, gpointer data)
{
  const GPtrArray *others = dpl_view_model_get_others (DPL_TRENDS_PAGE (data)->model);
  g_autofree const DplResult **results = g_new (const DplResult *, others->len + 1);

  results[0] = result;
  for (guint i = 0; i < others->len; i++)
    results[i + 1] = others->pdata[i];
  dpl_serial_trend_paint (cr, style, area, results, others->len + 1);
}

static void
on_selection_changed (DplTrendsPage *self)
{
  const gssize beat =
      dpl_view_model_cycle_is_median (self->model) ? DPL_MEDIAN_BEAT : dpl_view_model_get_beat (self->model);

  if (beat != self->scree_beat)
    dpl_canvas_invalidate (DPL_CANVAS (self->scree));
  self->scree_beat = beat;
}

/* A recording that is added is shown at once. */
static void
on_result_changed (DplTrendsPage *self)
{
  const DplResult *result = dpl_view_model_get_result (self->model);
  const guint n_others = dpl_view_model_get_others (self->model)->len;

  gtk_widget_set_visible (self->side, result != NULL &&
                                          (!result->complete || (result->eigen_leads != 0 && result->n_beats > 0)));
  gtk_widget_set_visible (self->switcher, n_others > 0);
  gtk_widget_set_visible (self->clear_button, n_others > 0);
  if (n_others != self->n_others)
    gtk_stack_set_visible_child_name (GTK_STACK (self->stack), n_others > 0 ? "serial" : "beats");
  self->n_others = n_others;
}

static void
on_page_changed (DplTrendsPage *self)
{
  gtk_widget_set_sensitive (self->beat_controls,
                            gtk_stack_get_visible_child (GTK_STACK (self->stack)) != self->serial);
}

static void
on_track_toggled (DplTrendsPage *self, GVariant *state, GSimpleAction *action)
{
  guint tracks = dpl_trends_page_get_options (self).tracks;

  for (DplTrack track = 0; track < DPL_N_TRACKS; track++)
    if (g_str_equal (g_action_get_name (G_ACTION (action)), dpl_track_get_key (track)))
      tracks = g_variant_get_boolean (state) ? tracks | DPL_TRACK_BIT (track) : tracks & ~DPL_TRACK_BIT (track);
  g_object_set (self, "tracks", tracks, NULL);
}

static GMenu *
list_tracks (DplTrendsPage *self)
{
  GMenu *menu = g_menu_new ();

  for (DplTrack track = 0; track < DPL_N_TRACKS; track++) {
    g_autofree char *name = g_strconcat ("track.", dpl_track_get_key (track), NULL);
    g_autoptr (GSimpleAction) action = g_simple_action_new_stateful (
        dpl_track_get_key (track), NULL, g_variant_new_boolean ((DPL_TRACKS_DEFAULT & DPL_TRACK_BIT (track)) != 0));

    g_signal_connect_object (action, "change-state", G_CALLBACK (on_track_toggled), self, G_CONNECT_SWAPPED);
    g_action_map_add_action (G_ACTION_MAP (self->track_actions), G_ACTION (action));
    g_menu_append (menu, dpl_track_get_label (track), name);
  }
  return menu;
}

static GtkWidget *
add_text_button (GtkBox *bar, const char *label, const char *action)
{
  GtkWidget *button =
      g_object_new (GTK_TYPE_BUTTON, "label", label, "action-name", action, "has-frame", FALSE, NULL);

  gtk_box_append (bar, button);
  return button;
}

static void
add_controls (DplTrendsPage *self)
{
  GtkBox *bar = dpl_control_add_bar (GTK_BOX (self));
  g_autoptr (GMenu) tracks = list_tracks (self);

  self->beat_controls = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 2);
  gtk_box_append (bar, self->beat_controls);
  dpl_control_add_menu (GTK_BOX (self->beat_controls), _ ("Choose Trends"), _ ("Trends to show"), tracks);
  dpl_time_chart_add_controls (self->chart, GTK_BOX (self->beat_controls));
  dpl_control_add_space (bar);
  self->switcher = g_object_new (GTK_TYPE_STACK_SWITCHER, "stack", self->stack, NULL);
  gtk_box_append (bar, self->switcher);
  dpl_control_add_space (bar);
  add_text_button (bar, _ ("Add Earlier Recordings…"), "win.add-earlier");
  self->clear_button = dpl_control_add_button (bar, "edit-clear-all-symbolic", _ ("Remove the earlier recordings"),
                                               "win.clear-earlier");
}

static GtkWidget *
new_beats_page (DplTrendsPage *self)
{
  GtkWidget *page = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0);

  self->scree = dpl_chart_new (self->model, _ ("Scree plot of the eigenvalues"), paint_side, self);
  gtk_widget_set_size_request (self->scree, SCREE_WIDTH, -1);
  dpl_trend_feed_watch (DPL_CANVAS (self->scree));
  g_signal_connect_object (self->chart, "zoomed", G_CALLBACK (dpl_canvas_invalidate), self->scree,
                           G_CONNECT_SWAPPED);
  self->side = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0);
  gtk_box_append (GTK_BOX (self->side), gtk_separator_new (GTK_ORIENTATION_VERTICAL));
  gtk_box_append (GTK_BOX (self->side), self->scree);
  gtk_box_append (GTK_BOX (page), g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", self->chart, "hscrollbar-policy",
                                                GTK_POLICY_NEVER, NULL));
  gtk_box_append (GTK_BOX (page), self->side);
  return page;
}

GtkWidget *
dpl_trends_page_new (DplViewModel *model)
{
  DplTrendsPage *self = g_object_new (DPL_TYPE_TRENDS_PAGE, NULL);
  GtkWidget *serial_chart = dpl_chart_new (model, _ ("Trends across recordings"), paint_serial, self);

  self->model = model;
  self->chart = DPL_TIME_CHART (dpl_time_chart_new (model, _ ("Beat-by-beat trends"), DPL_TRACKS_DEFAULT));
  self->serial = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0);
  gtk_widget_set_size_request (serial_chart, SERIAL_WIDTH, -1);
  gtk_widget_set_hexpand (serial_chart, TRUE);
  gtk_box_append (GTK_BOX (self->serial), serial_chart);
  self->stack = g_object_new (GTK_TYPE_STACK, "vexpand", TRUE, "hhomogeneous", FALSE, "vhomogeneous", FALSE, NULL);
  gtk_stack_add_titled (GTK_STACK (self->stack), new_beats_page (self), "beats", _ ("Beat by Beat"));
  gtk_stack_add_titled (GTK_STACK (self->stack), self->serial, "serial", _ ("Across Recordings"));
  add_controls (self);
  gtk_box_append (GTK_BOX (self), gtk_separator_new (GTK_ORIENTATION_HORIZONTAL));
  gtk_box_append (GTK_BOX (self), self->stack);

  g_signal_connect_object (self->stack, "notify::visible-child", G_CALLBACK (on_page_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (model, "result-changed", G_CALLBACK (on_result_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (model, "selection-changed", G_CALLBACK (on_selection_changed), self, G_CONNECT_SWAPPED);
  on_result_changed (self);
  return GTK_WIDGET (self);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  g_value_set_uint (value, dpl_trends_page_get_options (DPL_TRENDS_PAGE (object)).tracks);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  DplTrendsPage *self = DPL_TRENDS_PAGE (object);
  const guint tracks = g_value_get_uint (value);

  dpl_time_chart_set_tracks (self->chart, tracks);
  for (DplTrack track = 0; track < DPL_N_TRACKS; track++)
    g_simple_action_set_state (G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self->track_actions),
                                                                            dpl_track_get_key (track))),
                               g_variant_new_boolean ((tracks & DPL_TRACK_BIT (track)) != 0));
}

static void
finalize (GObject *object)
{
  g_object_unref (DPL_TRENDS_PAGE (object)->track_actions);
  G_OBJECT_CLASS (dpl_trends_page_parent_class)->finalize (object);
}

static void
dpl_trends_page_class_init (DplTrendsPageClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = get_property;
  object_class->set_property = set_property;
  object_class->finalize = finalize;
  g_object_class_install_property (object_class, PROP_TRACKS,
                                   g_param_spec_uint ("tracks", NULL, NULL, 0, DPL_TRACK_BIT (DPL_N_TRACKS) - 1,
                                                      DPL_TRACKS_DEFAULT, G_PARAM_READWRITE));
}

static void
dpl_trends_page_init (DplTrendsPage *self)
{
  self->scree_beat = DPL_MEDIAN_BEAT;
  self->track_actions = g_simple_action_group_new ();
  gtk_widget_insert_action_group (GTK_WIDGET (self), "track", G_ACTION_GROUP (self->track_actions));
}
