#include "app/desktop/calibration/parts.h"

struct _DplDrawing {
  DplCanvas parent_instance;
  DplDrawingFunc paint, overlay;
  gpointer owner;
};

G_DEFINE_FINAL_TYPE (DplDrawing, dpl_drawing, DPL_TYPE_CANVAS)

static void
paint_drawing (DplCanvas *canvas, cairo_t *cr, const DplStyle *style, DplRect area)
{
  DPL_DRAWING (canvas)->paint (DPL_DRAWING (canvas)->owner, cr, style, area);
}

static void
paint_overlay (DplCanvas *canvas, cairo_t *cr, const DplStyle *style, DplRect area)
{
  if (DPL_DRAWING (canvas)->overlay != NULL)
    DPL_DRAWING (canvas)->overlay (DPL_DRAWING (canvas)->owner, cr, style, area);
}

static void
dpl_drawing_class_init (DplDrawingClass *klass)
{
  DPL_CANVAS_CLASS (klass)->paint = paint_drawing;
  DPL_CANVAS_CLASS (klass)->paint_overlay = paint_overlay;
}

static void
dpl_drawing_init (DplDrawing *self)
{
}

GtkWidget *
dpl_drawing_new (const char *label, DplDrawingFunc paint, DplDrawingFunc overlay, gpointer owner)
{
  DplDrawing *self = g_object_new (DPL_TYPE_DRAWING, "hexpand", TRUE, "vexpand", TRUE, "focusable", FALSE, NULL);

  self->paint = paint;
  self->overlay = overlay;
  self->owner = owner;
  dpl_control_set_name (GTK_WIDGET (self), label);
  return GTK_WIDGET (self);
}

gpointer
dpl_panel_add (GtkBox *panel, gpointer child)
{
  gtk_box_append (panel, child);
  return child;
}

AdwPreferencesGroup *
dpl_panel_add_group (GtkBox *panel, const char *title)
{
  g_autofree char *markup = g_markup_escape_text (title != NULL ? title : "", -1);

  return dpl_panel_add (panel, g_object_new (ADW_TYPE_PREFERENCES_GROUP, "title", markup, NULL));
}

GtkWidget *
dpl_panel_add_button (GtkBox *panel, const char *label, GCallback clicked, gpointer owner)
{
  GtkWidget *button = dpl_panel_add (panel, gtk_button_new_with_mnemonic (label));

  g_signal_connect_swapped (button, "clicked", clicked, owner);
  return button;
}

void
dpl_widget_set_mood (gpointer widget, const char *mood)
{
  static const char *const moods[] = { "success", "warning", "error" };

  for (guint i = 0; i < G_N_ELEMENTS (moods); i++)
    (g_strcmp0 (mood, moods[i]) == 0 ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (widget, moods[i]);
}

void
dpl_label_update (GtkLabel *label, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text != NULL ? text : "", -1);

  if (!g_str_equal (gtk_label_get_text (label), valid))
    gtk_label_set_text (label, valid);
}

gboolean
dpl_choice_update (AdwComboRow *row, const char *const *choices, guint selected)
{
  GtkStringList *list = GTK_STRING_LIST (adw_combo_row_get_model (row));
  guint n = 0;

  while (choices[n] != NULL && g_strcmp0 (choices[n], gtk_string_list_get_string (list, n)) == 0)
    n++;
  if (choices[n] == NULL && gtk_string_list_get_string (list, n) == NULL)
    return FALSE;
  gtk_string_list_splice (list, 0, g_list_model_get_n_items (G_LIST_MODEL (list)), choices);
  adw_combo_row_set_selected (row, selected);
  return TRUE;
}
