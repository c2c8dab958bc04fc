/* The keys and gestures of the 3D loops. */
#include "engine/base/i18n.h"
#include "widgets/space/controls.h"
#include "widgets/space/loops-view.h"
#include "widgets/space/options.h"
#include "widgets/space/subject.h"

#define DEGREES_A_PIXEL 0.45
#define KEY_STEP_DEG 5.0
#define ZOOM_STEP 1.2

/* A drag or a pinch in progress. */
typedef struct {
  DplViewpoint start;
  gboolean moved;
} Grip;

static Grip *
get_grip (DplLoopsView *self)
{
  return g_object_get_data (G_OBJECT (self), "dpl-grip");
}

static void
set_zoom (DplLoopsView *self, double zoom)
{
  g_object_set (self, "zoom", CLAMP (zoom, DPL_ZOOM_LEAST, DPL_ZOOM_MOST), NULL);
}

static void
on_grip (DplLoopsView *self)
{
  *get_grip (self) = (Grip){ dpl_loops_view_get_options (self)->viewpoint, FALSE };
}

static void
on_drag (DplLoopsView *self, double dx, double dy)
{
  Grip *grip = get_grip (self);

  grip->moved = grip->moved || hypot (dx, dy) > DPL_CLICK_SLACK;
  if (grip->moved)
    dpl_options_turn (self, grip->start.azimuth_deg - dx * DEGREES_A_PIXEL,
                      grip->start.elevation_deg + dy * DEGREES_A_PIXEL);
}

static void
on_release (DplLoopsView *self, double dx, double dy, GtkGestureDrag *drag)
{
  double x, y;

  if (!get_grip (self)->moved && gtk_gesture_drag_get_start_point (drag, &x, &y))
    dpl_loops_view_pick (self, x, y);
}

static void
on_pinch (DplLoopsView *self, double scale)
{
  get_grip (self)->moved = TRUE;
  set_zoom (self, get_grip (self)->start.zoom * scale);
}

static gboolean
on_scroll (DplLoopsView *self, double dx, double dy, GtkEventControllerScroll *scroll)
{
  const double notches = gtk_event_controller_scroll_get_unit (scroll) == GDK_SCROLL_UNIT_WHEEL ? dy : dy / 20;

  set_zoom (self, dpl_loops_view_get_options (self)->viewpoint.zoom * pow (ZOOM_STEP, -notches));
  return GDK_EVENT_STOP;
}

static gboolean
take_letter (DplLoopsView *self, guint key)
{
  static const guint loop_keys[] = {
    [DPL_LOOPS_ALL] = GDK_KEY_a, [DPL_LOOPS_P] = GDK_KEY_p, [DPL_LOOPS_QRS] = GDK_KEY_r, [DPL_LOOPS_T] = GDK_KEY_t
  };
  const char *toggled = key == GDK_KEY_z   ? "rest-ball"
                        : key == GDK_KEY_b ? "beats"
                        : key == GDK_KEY_g ? "gradient"
                                           : NULL;

  for (guint choice = 0; choice < G_N_ELEMENTS (loop_keys); choice++)
    if (key == loop_keys[choice]) {
      g_object_set (self, "loops", choice, "rest-ball", FALSE, NULL);
      return GDK_EVENT_STOP;
    }
  if (toggled != NULL)
    dpl_options_toggle (self, toggled);
  return toggled != NULL;
}

static gboolean
on_key (DplLoopsView *self, guint key, guint code, GdkModifierType state)
{
  const DplViewpoint view = dpl_loops_view_get_options (self)->viewpoint;
  const gunichar letter = gdk_keyval_to_unicode (key);
  int dx, dy;

  if (state & (GDK_CONTROL_MASK | GDK_ALT_MASK))
    return GDK_EVENT_PROPAGATE;
  if (state & GDK_SHIFT_MASK && dpl_view_model_step_cursor (dpl_canvas_get_model (DPL_CANVAS (self)), key))
    return GDK_EVENT_STOP;
  if (dpl_key_is_arrow (key, &dx, &dy))
    dpl_options_turn (self, view.azimuth_deg - dx * KEY_STEP_DEG, view.elevation_deg + dy * KEY_STEP_DEG);
  else if (letter == '+' || letter == '=' || letter == '-')
    set_zoom (self, letter == '-' ? view.zoom / ZOOM_STEP : view.zoom * ZOOM_STEP);
  else if (key == GDK_KEY_Home || (letter >= '0' && letter <= '0' + DPL_PRESET_FACE_ON))
    dpl_loops_view_glide (self, key == GDK_KEY_Home ? DPL_PRESET_OBLIQUE : letter - '0');
  else
    return take_letter (self, gdk_keyval_to_lower (key));
  return GDK_EVENT_STOP;
}

void
dpl_loops_view_add_input (DplLoopsView *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  GtkEventController *scroll = gtk_event_controller_scroll_new (GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
  GtkGesture *pinch = gtk_gesture_zoom_new ();

  g_object_set_data_full (G_OBJECT (self), "dpl-grip", g_new0 (Grip, 1), g_free);
  dpl_view_listen (widget, _ ("3D loops"), G_CALLBACK (on_key));
  dpl_view_add_drag (widget, G_CALLBACK (on_grip), G_CALLBACK (on_drag), G_CALLBACK (on_release));
  g_signal_connect_swapped (scroll, "scroll", G_CALLBACK (on_scroll), self);
  gtk_widget_add_controller (widget, scroll);
  g_signal_connect_swapped (pinch, "begin", G_CALLBACK (on_grip), self);
  g_signal_connect_swapped (pinch, "scale-changed", G_CALLBACK (on_pinch), self);
  gtk_widget_add_controller (widget, GTK_EVENT_CONTROLLER (pinch));
}
