/* A recorder's settings, to be changed. It follows what the recorder reports, but not where the user has edited.
 *
 * Signal: "apply" (). */
#pragma once

#include "engine/telemetry/recorder-settings.h"

#include <gtk/gtk.h>

#define DPL_TYPE_SETTINGS_FORM (dpl_settings_form_get_type ())
G_DECLARE_FINAL_TYPE (DplSettingsForm, dpl_settings_form, DPL, SETTINGS_FORM, GtkBox)

GtkWidget *dpl_settings_form_new (void);

/* What the recorder has, or will have once the commands that wait for it are carried out. */
void dpl_settings_form_set_current (DplSettingsForm *self, const DplRecorderSettings *settings);

/* Forgets the edits. */
void dpl_settings_form_revert (DplSettingsForm *self);

/* The edits, with NaN for what stays. */
DplRecorderSettings dpl_settings_form_get_changes (DplSettingsForm *self);
