/* The Remote Patients window: a clinician's view of a reception centre. Nothing else in the program needs one. */
#pragma once

#include <adwaita.h>

#define DPL_TYPE_REMOTE_WINDOW (dpl_remote_window_get_type ())
G_DECLARE_FINAL_TYPE (DplRemoteWindow, dpl_remote_window, DPL, REMOTE_WINDOW, AdwApplicationWindow)

/* Shows the application's one remote window, and makes it if need be. */
void dpl_remote_window_present (GtkApplication *application);
