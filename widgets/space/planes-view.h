/* The loops in the three planes, with the cursor.
 *
 * Properties, as in DplPlanesOptions: "loops" (DplLoopChoice); "time-dots", "right-sagittal" and "serial"
 * (boolean). Bind the first two to the loops panel's, to have them follow it.
 *
 * Keys: Left and Right move the cursor; S shows the sagittal plane from the other side. */
#pragma once

#include "render/space/planes.h"
#include "widgets/canvas.h"

#define DPL_TYPE_PLANES_VIEW (dpl_planes_view_get_type ())
G_DECLARE_FINAL_TYPE (DplPlanesView, dpl_planes_view, DPL, PLANES_VIEW, DplCanvas)

GtkWidget *dpl_planes_view_new (DplViewModel *model);
const DplPlanesOptions *dpl_planes_view_get_options (DplPlanesView *self);
