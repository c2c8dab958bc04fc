/* The loops in 3D with their controls, and the fly-in to the rest ball.
 *
 * Properties: "azimuth", "elevation", "zoom" (double); "loops" (DplLoopChoice); "rest-ball", "time-dots", "torso",
 * "beats", "others", "gradient" (boolean), as in DplLoopsOptions; and "enlarged" (boolean), which the panel's own
 * button toggles and its parent obeys by giving it the whole page. */
#pragma once

#include "render/space/loops.h"
#include "widgets/view-model.h"

#define DPL_TYPE_LOOPS_PANEL (dpl_loops_panel_get_type ())
G_DECLARE_FINAL_TYPE (DplLoopsPanel, dpl_loops_panel, DPL, LOOPS_PANEL, GtkWidget)

GtkWidget *dpl_loops_panel_new (DplViewModel *model);
const DplLoopsOptions *dpl_loops_panel_get_options (DplLoopsPanel *self);
