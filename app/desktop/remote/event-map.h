/* A whole event with the recorder's marks, under its strips. Click or drag to move there; Home goes to the trigger.
 */
#pragma once

#include "app/desktop/remote/case.h"
#include "widgets/canvas.h"

#define DPL_TYPE_EVENT_MAP (dpl_event_map_get_type ())
G_DECLARE_FINAL_TYPE (DplEventMap, dpl_event_map, DPL, EVENT_MAP, DplCanvas)

GtkWidget *dpl_event_map_new (DplViewModel *model);

/* `item` may be NULL. */
void dpl_event_map_set_case (DplEventMap *self, DplCase *item);

/* Brings the trigger, and what led to it, into view. */
void dpl_event_map_show_trigger (DplEventMap *self);
