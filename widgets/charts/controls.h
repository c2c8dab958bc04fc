/* The compact controls above the charts. */
#pragma once

#include "engine/beats/beat.h"

#include <gtk/gtk.h>

/* Makes `panel` upright, and adds a row for controls at its top. */
GtkBox *dpl_control_add_bar (GtkBox *panel);

/* The same, starting with a title; controls go to its far end. */
GtkBox *dpl_control_add_heading (GtkBox *panel, const char *title);

/* Each adds to `bar`, and returns what it added. `name` is the tooltip and the accessible name. */
GtkWidget *dpl_control_add_button (GtkBox *bar, const char *icon, const char *name, const char *action);
GtkWidget *dpl_control_add_toggle (GtkBox *bar, const char *label, const char *name, const char *action);
GtkWidget *dpl_control_add_menu (GtkBox *bar, const char *label, const char *name, GMenu *menu);
void dpl_control_add_space (GtkBox *bar);

/* Buttons for the actions `group`.zoom-out, zoom-fit and zoom-in. */
void dpl_control_add_zoom (GtkBox *bar, const char *group);

/* Binds minus, 0 and plus to those actions. */
void dpl_control_bind_zoom_keys (GtkWidgetClass *klass, const char *group);

/* An item for an action with a target, which it takes if floating. */
void dpl_control_append_item (GMenu *menu, const char *label, const char *action, GVariant *target);

/* An item for each class of beat, whose target is the class as an int32. */
GMenu *dpl_control_list_classes (const char *action);

/* For screen readers. */
void dpl_control_set_name (GtkWidget *widget, const char *name);
void dpl_control_set_description (GtkWidget *widget, const char *description);

/* How far a scroll event goes, in notches of a wheel. */
double dpl_control_count_notches (GtkEventControllerScroll *controller, double delta);
