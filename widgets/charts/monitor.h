/* Replays the recording at real speed as a bedside display, from the selection on. It runs while it is shown.
 *
 * Keys: Space (pause), Home, Page Up and Page Down. */
#pragma once

#include "widgets/view-model.h"

#define DPL_TYPE_MONITOR (dpl_monitor_get_type ())
G_DECLARE_FINAL_TYPE (DplMonitor, dpl_monitor, DPL, MONITOR, GtkBox)

GtkWidget *dpl_monitor_new (DplViewModel *model);
