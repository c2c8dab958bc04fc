#include "app/desktop/remote/parts.h"

#define MAX_TEXT 2000 /* what the centre takes */

GtkBox *
dpl_remote_box_new (GtkOrientation orientation, int spacing, int margin)
{
  return g_object_new (GTK_TYPE_BOX, "orientation", orientation, "spacing", spacing, "margin-start", margin,
                       "margin-end", margin, "margin-top", margin, "margin-bottom", margin, NULL);
}

gpointer
dpl_remote_box_add (GtkBox *box, gpointer child)
{
  gtk_box_append (box, child);
  return child;
}

GtkLabel *
dpl_remote_box_add_line (GtkBox *box, const char *text, const char *classes)
{
  GtkLabel *label = dpl_remote_box_add (box, dpl_label_new (text, classes));

  g_object_set (label, "ellipsize", PANGO_ELLIPSIZE_END, "hexpand", TRUE, NULL);
  return label;
}

GtkWidget *
dpl_remote_box_add_button (GtkBox *box, const char *label, GCallback clicked, gpointer owner)
{
  GtkWidget *button =
      g_object_new (GTK_TYPE_BUTTON, "label", label, "use-underline", TRUE, "valign", GTK_ALIGN_CENTER, NULL);

  g_signal_connect_object (button, "clicked", clicked, owner, G_CONNECT_SWAPPED);
  return dpl_remote_box_add (box, button);
}

void
dpl_remote_box_add_heading (GtkBox *box, const char *text)
{
  const gboolean first = gtk_widget_get_first_child (GTK_WIDGET (box)) == NULL;

  gtk_widget_set_margin_top (GTK_WIDGET (dpl_remote_box_add_line (box, text, "heading")), first ? 0 : 12);
}

void
dpl_remote_box_add_note (GtkBox *box, const char *caption, const char *text)
{
  GtkBox *note = dpl_remote_box_add (box, dpl_remote_box_new (GTK_ORIENTATION_VERTICAL, 1, 0));

  gtk_box_append (note, dpl_paragraph_new (caption, "caption dim-label"));
  gtk_box_append (note, dpl_paragraph_new (text, NULL));
}

GtkEditable *
dpl_remote_box_add_composer (GtkBox *box, const char *placeholder, const char *verb, GCallback send, gpointer owner)
{
  GtkBox *row = dpl_remote_box_add (box, dpl_remote_box_new (GTK_ORIENTATION_HORIZONTAL, 0, 0));
  GtkWidget *entry = g_object_new (GTK_TYPE_ENTRY, "placeholder-text", placeholder, "name", placeholder, "hexpand",
                                   TRUE, "max-length", MAX_TEXT, "width-chars", 8, NULL);

  gtk_widget_add_css_class (GTK_WIDGET (row), "linked");
  dpl_control_set_name (entry, placeholder);
  g_signal_connect_object (entry, "activate", send, owner, G_CONNECT_SWAPPED);
  gtk_box_append (row, entry);
  dpl_remote_box_add_button (row, verb, send, owner);
  return GTK_EDITABLE (entry);
}

void
dpl_remote_composer_set_sensitive (GtkEditable *entry, gboolean sensitive)
{
  /* The entry keeps the keyboard while its text is on its way. */
  gtk_editable_set_editable (entry, sensitive);
  gtk_widget_set_sensitive (gtk_widget_get_next_sibling (GTK_WIDGET (entry)), sensitive);
}

GtkWidget *
dpl_remote_column_new (gpointer child, int width)
{
  return g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", child, "hscrollbar-policy", GTK_POLICY_NEVER,
                       "width-request", width, "hexpand", FALSE, "vexpand", TRUE, NULL);
}
