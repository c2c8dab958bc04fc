/* A patient's kit: its state, its live signal, its settings, and messages to the patient. It asks for the signal
 * only while it is on screen. */
#pragma once

#include "app/desktop/remote/session.h"

#include <adwaita.h>

#define DPL_TYPE_RECORDER_PAGE (dpl_recorder_page_get_type ())
G_DECLARE_FINAL_TYPE (DplRecorderPage, dpl_recorder_page, DPL, RECORDER_PAGE, AdwBin)

GtkWidget *dpl_recorder_page_new (DplRemoteSession *session);

/* `patient` is the inbox's, or NULL. */
void dpl_recorder_page_set_patient (DplRecorderPage *self, JsonObject *patient);
