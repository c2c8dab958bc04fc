#include "widgets/space/controls.h"

#include "engine/base/i18n.h"

static GtkWidget *
name_control (GtkWidget *control, const char *tooltip)
{
  gtk_widget_set_tooltip_text (control, tooltip);
  gtk_widget_set_valign (control, GTK_ALIGN_CENTER);
  gtk_widget_add_css_class (control, "flat");
  gtk_accessible_reset_relation (GTK_ACCESSIBLE (control), GTK_ACCESSIBLE_RELATION_LABELLED_BY);
  gtk_accessible_update_property (GTK_ACCESSIBLE (control), GTK_ACCESSIBLE_PROPERTY_LABEL, tooltip, -1);
  return control;
}

GtkWidget *
dpl_control_new_toggle (const char *action, const char *label, const char *icon, const char *tooltip)
{
  GtkWidget *button = g_object_new (GTK_TYPE_TOGGLE_BUTTON, icon != NULL ? "icon-name" : "label",
                                    icon != NULL ? icon : label, NULL);

  gtk_actionable_set_detailed_action_name (GTK_ACTIONABLE (button), action);
  return name_control (button, tooltip);
}

GtkWidget *
dpl_control_new_choice (const char *action, const DplChoice *choices, gsize n_choices)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 1);

  for (gsize i = 0; i < n_choices; i++) {
    g_autofree char *detailed = g_strconcat (action, "::", choices[i].target, NULL);

    gtk_box_append (GTK_BOX (box), dpl_control_new_toggle (detailed, choices[i].label, NULL, choices[i].tooltip));
  }
  return box;
}

GtkWidget *
dpl_control_new_loop_choice (void)
{
  const DplChoice choices[] = {
    { "all", C_ ("loops", "All"), _ ("All loops") },
    { "p", "P", _ ("P loop, magnified") },
    { "qrs", "R", _ ("R (QRS) loop, magnified") },
    { "t", "T", _ ("T loop, magnified") },
  };

  return dpl_control_new_choice ("panel.loops", choices, G_N_ELEMENTS (choices));
}

GtkWidget *
dpl_control_new_menu (GMenu *menu, const char *tooltip)
{
  GtkWidget *button = g_object_new (GTK_TYPE_MENU_BUTTON, "icon-name", "view-more-symbolic", "menu-model", menu,
                                    "hexpand", TRUE, "halign", GTK_ALIGN_END, NULL);

  g_object_unref (menu);
  name_control (gtk_widget_get_first_child (button), tooltip); /* which is what takes the focus */
  return name_control (button, tooltip);
}

void
dpl_menu_add_section (GMenu *menu, ...)
{
  g_autoptr (GMenu) section = g_menu_new ();
  va_list arguments;

  va_start (arguments, menu);
  for (const char *label = va_arg (arguments, const char *); label != NULL;
       label = va_arg (arguments, const char *))
    g_menu_append (section, label, va_arg (arguments, const char *));
  va_end (arguments);
  g_menu_append_section (menu, NULL, G_MENU_MODEL (section));
}

void
dpl_view_listen (GtkWidget *view, const char *name, GCallback on_key)
{
  GtkEventController *keys = gtk_event_controller_key_new ();

  gtk_accessible_update_property (GTK_ACCESSIBLE (view), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
  g_signal_connect_swapped (keys, "key-pressed", on_key, view);
  gtk_widget_add_controller (view, keys);
}

static void
take_focus (GtkGestureDrag *drag, double x, double y, GtkWidget *view)
{
  gtk_widget_grab_focus (view);
}

void
dpl_view_add_drag (GtkWidget *view, GCallback on_begin, GCallback on_update, GCallback on_end)
{
  GtkGesture *drag = gtk_gesture_drag_new ();

  g_signal_connect (drag, "drag-begin", G_CALLBACK (take_focus), view);
  if (on_begin != NULL)
    g_signal_connect_swapped (drag, "drag-begin", on_begin, view);
  g_signal_connect_swapped (drag, "drag-update", on_update, view);
  if (on_end != NULL)
    g_signal_connect_swapped (drag, "drag-end", on_end, view);
  gtk_widget_add_controller (view, GTK_EVENT_CONTROLLER (drag));
}

gboolean
dpl_key_is_arrow (guint key, int *dx, int *dy)
{
  *dx = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
  *dy = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
  return *dx != 0 || *dy != 0;
}

static void
follow_pointer (GtkWidget *view, double dx, double dy, GtkGestureDrag *drag)
{
  const DplPointFunc *point = g_object_get_data (G_OBJECT (view), "dpl-point");
  double x, y;

  if (gtk_gesture_drag_get_start_point (drag, &x, &y))
    (*point) (view, x + dx, y + dy);
}

void
dpl_view_add_pointing (GtkWidget *view, DplPointFunc point)
{
  g_object_set_data_full (G_OBJECT (view), "dpl-point", g_memdup2 (&point, sizeof point), g_free);
  dpl_view_add_drag (view, G_CALLBACK (point), G_CALLBACK (follow_pointer), NULL);
}
