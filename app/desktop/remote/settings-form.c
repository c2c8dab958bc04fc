#include "app/desktop/remote/settings-form.h"

#include "app/desktop/remote/parts.h"
#include "engine/base/i18n.h"

#include <math.h>

#define WIDTH 390
#define SHOWN_TOLERANCE 0.0051 /* values are shown to hundredths */

struct _DplSettingsForm {
  GtkBox parent_instance;
  DplRecorderSettings current;
  GtkSpinButton *spins[DPL_N_RECORDER_SETTINGS];
  GtkWidget *buttons;
};

G_DEFINE_FINAL_TYPE (DplSettingsForm, dpl_settings_form, GTK_TYPE_BOX)

static const char *const headings[DPL_N_RECORDER_SETTINGS] = {
  [DPL_RECORDER_GAIN] = N_ ("Detector"),
  [DPL_RECORDER_TACHY_BPM] = N_ ("Automatic events"),
  [DPL_RECORDER_AUTO_BEFORE_S] = N_ ("Signal that is kept"),
  [DPL_RECORDER_HANDOVER_PERCENT] = N_ ("Tachycardias and bradycardias"),
};

static const char *const explanations[DPL_N_RECORDER_SETTINGS] = {
  [DPL_RECORDER_GAIN] = N_ ("Raise it if the beats are too small to be found"),
  [DPL_RECORDER_BLANKING_MS] = N_ ("The time after a beat in which a peak has to be tall to count. It shortens as "
                                   "the rate rises. Lengthen it if T waves are taken for beats"),
  [DPL_RECORDER_INSIDE_PERCENT] =
      N_ ("Lower it if T waves are taken for beats; raise it if early beats are missed"),
  [DPL_RECORDER_OUTSIDE_PERCENT] =
      N_ ("Raise it if beats are missed; lower it if noise or P waves are taken for beats"),
  [DPL_RECORDER_OUTSIDE_GAIN] = N_ ("Magnifies the peaks outside the blanking window"),
  [DPL_RECORDER_THRESHOLD2_PERCENT] =
      N_ ("When a beat is overdue, the tallest peak above this share of threshold 1 is taken"),
  [DPL_RECORDER_ASYSTOLE_S] = N_ ("A longer time without a beat is recorded as an asystole"),
  [DPL_RECORDER_HANDOVER_PERCENT] = N_ ("Manual events, asystoles and alarms are always sent at once"),
};

static gboolean
is_edited (const DplSettingsForm *self, DplRecorderSetting which)
{
  return fabs (gtk_spin_button_get_value (self->spins[which]) - self->current.values[which]) > SHOWN_TOLERANCE;
}

static void
show_edits (DplSettingsForm *self)
{
  gboolean any = FALSE;

  for (DplRecorderSetting which = 0; which < DPL_N_RECORDER_SETTINGS; which++) {
    (is_edited (self, which) ? gtk_widget_add_css_class
                             : gtk_widget_remove_css_class) (GTK_WIDGET (self->spins[which]), "warning");
    any |= is_edited (self, which);
  }
  gtk_widget_set_sensitive (self->buttons, any);
}

void
dpl_settings_form_set_current (DplSettingsForm *self, const DplRecorderSettings *settings)
{
  for (DplRecorderSetting which = 0; which < DPL_N_RECORDER_SETTINGS; which++)
    if (settings->values[which] != self->current.values[which] && !is_edited (self, which))
      gtk_spin_button_set_value (self->spins[which], settings->values[which]);
  self->current = *settings;
  show_edits (self);
}

void
dpl_settings_form_revert (DplSettingsForm *self)
{
  for (DplRecorderSetting which = 0; which < DPL_N_RECORDER_SETTINGS; which++)
    gtk_spin_button_set_value (self->spins[which], self->current.values[which]);
}

DplRecorderSettings
dpl_settings_form_get_changes (DplSettingsForm *self)
{
  DplRecorderSettings changes;

  for (DplRecorderSetting which = 0; which < DPL_N_RECORDER_SETTINGS; which++) {
    const double scale = pow (10, gtk_spin_button_get_digits (self->spins[which]));

    gtk_spin_button_update (self->spins[which]);
    changes.values[which] =
        is_edited (self, which) ? round (gtk_spin_button_get_value (self->spins[which]) * scale) / scale : NAN;
  }
  return changes;
}

static void
apply (DplSettingsForm *self)
{
  g_signal_emit_by_name (self, "apply");
}

/* Scrolling the list must not change a recorder's setting on the way. */
static void
ignore_scrolling (GtkWidget *widget)
{
  g_autoptr (GListModel) controllers = gtk_widget_observe_controllers (widget);

  for (guint i = 0; i < g_list_model_get_n_items (controllers); i++) {
    g_autoptr (GtkEventController) controller = g_list_model_get_item (controllers, i);

    if (GTK_IS_EVENT_CONTROLLER_SCROLL (controller))
      gtk_event_controller_set_propagation_phase (controller, GTK_PHASE_NONE);
  }
}

static void
add_setting (DplSettingsForm *self, GtkBox *box, DplRecorderSetting which)
{
  const DplRecorderSettingInfo *info = dpl_recorder_setting_get_info (which);

  if (headings[which] != NULL)
    dpl_remote_box_add_heading (box, _ (headings[which]));

  GtkBox *line = dpl_remote_box_add (box, dpl_remote_box_new (GTK_ORIENTATION_HORIZONTAL, 6, 0));
  GtkWidget *spin = gtk_spin_button_new_with_range (info->least, info->most, info->step);
  gtk_box_append (line, dpl_paragraph_new (_ (info->label), NULL));
  g_object_set (spin, "name", info->key, "digits", info->step < 1 ? 2 : 0, "value", info->usual, "width-chars", 5,
                "valign", GTK_ALIGN_CENTER, NULL);
  dpl_control_set_name (spin, _ (info->label));
  if (explanations[which] != NULL)
    gtk_widget_set_tooltip_text (GTK_WIDGET (line), _ (explanations[which]));
  ignore_scrolling (spin);
  g_signal_connect_object (spin, "value-changed", G_CALLBACK (show_edits), self, G_CONNECT_SWAPPED);
  self->spins[which] = dpl_remote_box_add (line, spin);
  gtk_label_set_width_chars (dpl_remote_box_add (line, dpl_label_new (_ (info->unit), "dim-label")), 5);
}

static void
dpl_settings_form_class_init (DplSettingsFormClass *klass)
{
  g_signal_new ("apply", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
dpl_settings_form_init (DplSettingsForm *self)
{
  GtkBox *list = dpl_remote_box_new (GTK_ORIENTATION_VERTICAL, 4, 14),
         *buttons = dpl_remote_box_new (GTK_ORIENTATION_HORIZONTAL, 8, 10);

  dpl_recorder_settings_init (&self->current);
  for (DplRecorderSetting which = 0; which < DPL_N_RECORDER_SETTINGS; which++)
    add_setting (self, list, which);
  gtk_box_append (GTK_BOX (self), dpl_remote_column_new (list, WIDTH));
  gtk_box_append (GTK_BOX (self), gtk_separator_new (GTK_ORIENTATION_HORIZONTAL));
  self->buttons = dpl_remote_box_add (GTK_BOX (self), buttons);
  gtk_box_set_homogeneous (buttons, TRUE);
  dpl_remote_box_add_button (buttons, _ ("Re_vert"), G_CALLBACK (dpl_settings_form_revert), self);
  gtk_widget_add_css_class (dpl_remote_box_add_button (buttons, _ ("_Apply"), G_CALLBACK (apply), self),
                            "suggested-action");
  show_edits (self);
}

GtkWidget *
dpl_settings_form_new (void)
{
  return g_object_new (DPL_TYPE_SETTINGS_FORM, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", FALSE, NULL);
}
