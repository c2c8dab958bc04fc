/* The three planes with the median loops of this and the model's other recordings overlaid, and a legend.
 *
 * Properties, as in DplPlanesOptions: "loops" (DplLoopChoice) and "right-sagittal" (boolean). */
#pragma once

#include "render/space/planes.h"
#include "widgets/space/panel.h"

#define DPL_TYPE_SERIAL_LOOPS_VIEW (dpl_serial_loops_view_get_type ())
G_DECLARE_FINAL_TYPE (DplSerialLoopsView, dpl_serial_loops_view, DPL, SERIAL_LOOPS_VIEW, DplSpacePanel)

GtkWidget *dpl_serial_loops_view_new (DplViewModel *model);
