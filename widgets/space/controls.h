/* The buttons, menus and input that the loop and map views share. */
#pragma once

#include <gtk/gtk.h>

/* All are translated but the target. */
typedef struct {
  const char *target; /* an enum's nick */
  const char *label;
  const char *tooltip;
} DplChoice;

/* Each control's tooltip is also its accessible name. */
GtkWidget *dpl_control_new_choice (const char *action, const DplChoice *choices, gsize n_choices);
GtkWidget *dpl_control_new_loop_choice (void);
GtkWidget *dpl_control_new_toggle (const char *action, const char *label, const char *icon, const char *tooltip);

/* Takes `menu`, and sets the button at the toolbar's far end. */
GtkWidget *dpl_control_new_menu (GMenu *menu, const char *tooltip);

/* Appends a section to `menu`, from pairs of a label and a detailed action that end with NULL. */
void dpl_menu_add_section (GMenu *menu, ...) G_GNUC_NULL_TERMINATED;

/* Names a view, and connects `on_key` to its "key-pressed", swapped. */
void dpl_view_listen (GtkWidget *view, const char *name, GCallback on_key);

/* Connects the handlers, swapped, to a new drag gesture of the view, which also takes the focus. `on_begin` and
 * `on_end` may be NULL. */
void dpl_view_add_drag (GtkWidget *view, GCallback on_begin, GCallback on_update, GCallback on_end);

/* A press that moves no more pixels than this is a click. */
#define DPL_CLICK_SLACK 4.0

/* Whether `key` is an arrow, and its direction on the screen. */
gboolean dpl_key_is_arrow (guint key, int *dx, int *dy);

/* Calls `point` where the view is pressed, and all along a drag from there. */
typedef void (*DplPointFunc) (gpointer view, double x, double y);
void dpl_view_add_pointing (GtkWidget *view, DplPointFunc point);
