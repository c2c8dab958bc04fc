/* Where the patches go, on a drawing of the torso. */
#include "app/desktop/calibration/window-private.h"

#include "render/patch/placement.h"

static const struct {
  const char *name, *title, *subtitle;
  double least, most, step;
  gsize offset;
} numbers[] = {
  { "angle", N_ ("Angle"), N_ ("Degrees left of the sternum"), 0, 359, 3, offsetof (DplPatch, site.angle_deg) },
  { "height", N_ ("Height"), N_ ("Centimetres above V1"), DPL_MAP_BOTTOM_CM, DPL_MAP_TOP_CM, 1,
    offsetof (DplPatch, site.height_cm) },
  { "turn", N_ ("Turn"), N_ ("Degrees anticlockwise"), -180, 180, 15, offsetof (DplPatch, turn_deg) },
  { "spacing", N_ ("Spacing"), N_ ("Centimetres between sensors"), DPL_PATCH_LEAST_SPACING_CM,
    DPL_PATCH_MOST_SPACING_CM, 0.5, offsetof (DplPatch, spacing_cm) },
};

typedef struct {
  DplPlacementPicture *picture;
  GtkWidget *drawing;
  AdwComboRow *which, *sensors;
  GtkSpinButton *spins[G_N_ELEMENTS (numbers)];
  gboolean showing; /* while the controls are being set, and not by the user */
  gboolean changed;
} State;

static State *
get_state (DplCalibrationWindow *self)
{
  return self->pages[DPL_STEP_PLACEMENT].state;
}

static guint
get_selected (DplCalibrationWindow *self)
{
  return MIN (adw_combo_row_get_selected (get_state (self)->which), self->patches.n - 1);
}

/* The selected patch, with the suggested placement if it has none. */
static DplPatch
get_patch (DplCalibrationWindow *self)
{
  DplPatch patch = self->patches.at[get_selected (self)];

  if (!patch.placed)
    dpl_patch_suggest (&patch, get_selected (self));
  patch.site.angle_deg = fmod (patch.site.angle_deg + 360, 360);
  patch.turn_deg = remainder (patch.turn_deg, 360);
  return patch;
}

static void
show_patch (DplCalibrationWindow *self)
{
  State *state = get_state (self);
  DplPatch patch = get_patch (self);

  state->showing = TRUE;
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    gtk_spin_button_set_value (state->spins[i], G_STRUCT_MEMBER (double, &patch, numbers[i].offset));
  adw_combo_row_set_selected (state->sensors, patch.n_sensors - 3);
  adw_action_row_set_subtitle (ADW_ACTION_ROW (state->which), self->patches.at[get_selected (self)].placed
                                                                  ? ""
                                                                  : _ ("Not placed yet: click the drawing"));
  state->showing = FALSE;
  gtk_widget_queue_draw (state->drawing);
}

static void
set_patch (DplCalibrationWindow *self, DplPatch patch)
{
  self->patches.at[get_selected (self)] = patch;
  get_state (self)->changed = TRUE;
  show_patch (self);
}

static void
on_control_changed (DplCalibrationWindow *self)
{
  const State *state = get_state (self);
  DplPatch patch = get_patch (self);

  if (state->showing)
    return;
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    G_STRUCT_MEMBER (double, &patch, numbers[i].offset) = gtk_spin_button_get_value (state->spins[i]);
  patch.n_sensors = 3 + adw_combo_row_get_selected (state->sensors);
  set_patch (self, patch);
}

static void
move_to (DplCalibrationWindow *self, double x, double y)
{
  DplPatch patch = get_patch (self);

  if (dpl_placement_locate (get_state (self)->picture, x, y, &patch.site))
    set_patch (self, patch);
}

/* A press on a patch picks it up; anywhere else, it brings the selected one there. */
static void
on_drag_begun (DplCalibrationWindow *self, double x, double y)
{
  const int picked = dpl_placement_pick (get_state (self)->picture, &self->patches, x, y);

  if (picked >= 0)
    adw_combo_row_set_selected (get_state (self)->which, (guint) picked);
  else
    move_to (self, x, y);
}

static void
on_dragged (DplCalibrationWindow *self, double across, double down, GtkGestureDrag *drag)
{
  double x = 0, y = 0;

  if (gtk_gesture_drag_get_start_point (drag, &x, &y) &&
      gtk_drag_check_threshold (get_state (self)->drawing, 0, 0, (int) across, (int) down))
    move_to (self, x + across, y + down);
}

static void
paint_torso (gpointer owner, cairo_t *cr, const DplStyle *style, DplRect area)
{
  DplCalibrationWindow *self = owner;

  dpl_placement_paint_torso (get_state (self)->picture, cr, style, area,
                             self->wired != 0 ? self->wired : DPL_LEADS_EIGHT);
}

static void
paint_patches (gpointer owner, cairo_t *cr, const DplStyle *style, DplRect area)
{
  DplCalibrationWindow *self = owner;

  dpl_placement_paint_patches (get_state (self)->picture, cr, style, &self->patches, (int) get_selected (self));
}

static void
build (DplCalibrationWindow *self, DplStepPage *page)
{
  State *state = page->state;
  AdwPreferencesGroup *group = dpl_panel_add_group (page->panel, NULL);
  GtkGesture *drag = gtk_gesture_drag_new ();

  state->picture = dpl_placement_picture_new ();
  state->drawing = dpl_panel_add (page->view, dpl_drawing_new (_ ("The patches and chest electrodes on the torso"),
                                                               paint_torso, paint_patches, self));
  gtk_widget_set_name (state->drawing, "torso");
  g_signal_connect_swapped (drag, "drag-begin", G_CALLBACK (on_drag_begun), self);
  g_signal_connect_swapped (drag, "drag-update", G_CALLBACK (on_dragged), self);
  gtk_widget_add_controller (state->drawing, GTK_EVENT_CONTROLLER (drag));
  state->which = dpl_group_add_choice (group, _ ("Patch"), NULL, 0);
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    GtkWidget *spin = gtk_spin_button_new_with_range (numbers[i].least, numbers[i].most, numbers[i].step);

    g_object_set (spin, "name", numbers[i].name, "valign", GTK_ALIGN_CENTER, "width-chars", 4, "wrap",
                  numbers[i].most >= 180, NULL);
    dpl_control_set_name (spin, _ (numbers[i].title));
    adw_action_row_add_suffix (dpl_group_add_row (group, _ (numbers[i].title), _ (numbers[i].subtitle)), spin);
    g_signal_connect_swapped (spin, "value-changed", G_CALLBACK (on_control_changed), self);
    state->spins[i] = GTK_SPIN_BUTTON (spin);
  }
  state->sensors = dpl_group_add_choice (
      group, _ ("Sensors"), (const char *const[]){ _ ("Three, in an L"), _ ("Four, in a cross"), NULL }, 0);
  g_signal_connect_object (state->sensors, "notify::selected", G_CALLBACK (on_control_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (state->which, "notify::selected", G_CALLBACK (show_patch), self, G_CONNECT_SWAPPED);
}

static void
refresh (DplCalibrationWindow *self)
{
  const char *names[DPL_MAX_PATCHES + 1] = { NULL };

  for (guint i = 0; i < self->patches.n; i++)
    names[i] = self->patches.at[i].name;
  if (dpl_choice_update (get_state (self)->which, names, 0))
    show_patch (self);
  gtk_widget_set_sensitive (self->next, self->has_patches);
  gtk_button_set_label (GTK_BUTTON (self->next), self->has_patches               ? _ ("_Next")
                                                 : self->feed.status.n_units > 0 ? _ ("Aligning the clocks…")
                                                                                 : _ ("Waiting for units…"));
}

static void
enter (DplCalibrationWindow *self)
{
  show_patch (self);
  dpl_canvas_invalidate (DPL_CANVAS (get_state (self)->drawing));
}

/* Simulated units follow the drawing. */
static void
leave (DplCalibrationWindow *self)
{
  if (get_state (self)->changed && self->feed.players->len > 0)
    dpl_feed_simulate (&self->feed, &self->patches, NULL);
  get_state (self)->changed = FALSE;
}

static void
clear (gpointer state)
{
  dpl_placement_picture_free (((State *) state)->picture);
}

const DplStepKind dpl_step_placement = {
  "placement",
  N_ ("Placement"),
  N_ ("Place the Patches"),
  N_ ("Stick the patches around the heart as drawn, or drag each to where it really is. Then put on the limb and "
      "chest electrodes, and connect their cables."),
  N_ ("_Next"),
  sizeof (State),
  build,
  enter,
  leave,
  refresh,
  .clear = clear,
};
