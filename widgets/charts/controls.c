#include "widgets/charts/controls.h"

#include "engine/base/i18n.h"
#include "render/charts/rhythm.h"

/* A touchpad's travel that counts as one notch. */
#define PIXELS_PER_NOTCH 40.0

/* Adwaita's, so that headings with and without buttons line up. */
#define BUTTON_HEIGHT 34

void
dpl_control_set_name (GtkWidget *widget, const char *name)
{
  gtk_accessible_update_property (GTK_ACCESSIBLE (widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void
dpl_control_set_description (GtkWidget *widget, const char *description)
{
  gtk_accessible_update_property (GTK_ACCESSIBLE (widget), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, description, -1);
}

GtkBox *
dpl_control_add_bar (GtkBox *panel)
{
  GtkWidget *bar = g_object_new (GTK_TYPE_BOX, "spacing", 2, "margin-start", 6, "margin-end", 6, "margin-top", 2,
                                 "margin-bottom", 2, NULL);

  gtk_orientable_set_orientation (GTK_ORIENTABLE (panel), GTK_ORIENTATION_VERTICAL);
  gtk_widget_add_css_class (GTK_WIDGET (panel), "view");
  gtk_box_append (panel, bar);
  return GTK_BOX (bar);
}

GtkBox *
dpl_control_add_heading (GtkBox *panel, const char *title)
{
  GtkBox *bar = dpl_control_add_bar (panel);
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "label", title, "xalign", 0.0, "hexpand", TRUE, "margin-start",
                                   6, "height-request", BUTTON_HEIGHT, NULL);

  gtk_widget_add_css_class (label, "heading");
  gtk_box_append (bar, label);
  return bar;
}

static GtkWidget *
add_control (GtkBox *bar, GtkWidget *control, const char *name)
{
  gtk_widget_add_css_class (control, "flat");
  gtk_widget_set_focus_on_click (control, FALSE);
  gtk_widget_set_tooltip_text (control, name);
  dpl_control_set_name (control, name);
  gtk_box_append (bar, control);
  return control;
}

GtkWidget *
dpl_control_add_button (GtkBox *bar, const char *icon, const char *name, const char *action)
{
  return add_control (bar, g_object_new (GTK_TYPE_BUTTON, "icon-name", icon, "action-name", action, NULL), name);
}

GtkWidget *
dpl_control_add_toggle (GtkBox *bar, const char *label, const char *name, const char *action)
{
  GtkWidget *button = gtk_toggle_button_new_with_label (label);

  /* Even a name of NULL would leave the toggling to an action. */
  if (action != NULL)
    gtk_actionable_set_action_name (GTK_ACTIONABLE (button), action);
  return add_control (bar, button, name);
}

GtkWidget *
dpl_control_add_menu (GtkBox *bar, const char *label, const char *name, GMenu *menu)
{
  GtkWidget *button = g_object_new (GTK_TYPE_MENU_BUTTON, "menu-model", menu, NULL);

  if (label != NULL)
    gtk_menu_button_set_label (GTK_MENU_BUTTON (button), label);
  else
    gtk_menu_button_set_icon_name (GTK_MENU_BUTTON (button), "view-more-symbolic");
  return add_control (bar, button, name);
}

void
dpl_control_add_space (GtkBox *bar)
{
  gtk_box_append (bar, g_object_new (GTK_TYPE_BOX, "hexpand", TRUE, NULL));
}

static const struct {
  const char *action, *icon, *name;
  guint keys[3];
} zooms[] = {
  { "zoom-out", "dpl-zoom-out-symbolic", N_ ("Zoom out (−)"), { GDK_KEY_minus, GDK_KEY_KP_Subtract } },
  { "zoom-fit", "dpl-zoom-fit-symbolic", N_ ("Fit (0)"), { GDK_KEY_0, GDK_KEY_KP_0 } },
  { "zoom-in", "dpl-zoom-in-symbolic", N_ ("Zoom in (+)"), { GDK_KEY_plus, GDK_KEY_KP_Add, GDK_KEY_equal } },
};

void
dpl_control_add_zoom (GtkBox *bar, const char *group)
{
  for (gsize i = 0; i < G_N_ELEMENTS (zooms); i++) {
    g_autofree char *action = g_strjoin (".", group, zooms[i].action, NULL);

    dpl_control_add_button (bar, zooms[i].icon, _ (zooms[i].name), action);
  }
}

void
dpl_control_bind_zoom_keys (GtkWidgetClass *klass, const char *group)
{
  for (gsize i = 0; i < G_N_ELEMENTS (zooms); i++) {
    g_autofree char *action = g_strjoin (".", group, zooms[i].action, NULL);

    for (gsize k = 0; k < G_N_ELEMENTS (zooms[i].keys) && zooms[i].keys[k] != 0; k++)
      gtk_widget_class_add_binding_action (klass, zooms[i].keys[k], 0, action, NULL);
  }
}

void
dpl_control_append_item (GMenu *menu, const char *label, const char *action, GVariant *target)
{
  g_autoptr (GMenuItem) item = g_menu_item_new (label, NULL);

  g_menu_item_set_action_and_target_value (item, action, target);
  g_menu_append_item (menu, item);
}

GMenu *
dpl_control_list_classes (const char *action)
{
  GMenu *menu = g_menu_new ();

  for (const char *label = "NSVFQ"; *label != '\0'; label++) {
    g_autofree char *text = g_strdup_printf ("%s (%c)", dpl_rhythm_get_class_label ((DplBeatClass) *label), *label);

    dpl_control_append_item (menu, text, action, g_variant_new_int32 (*label));
  }
  return menu;
}

double
dpl_control_count_notches (GtkEventControllerScroll *controller, double delta)
{
  return gtk_event_controller_scroll_get_unit (controller) == GDK_SCROLL_UNIT_WHEEL ? delta
                                                                                    : delta / PIXELS_PER_NOTCH;
}
