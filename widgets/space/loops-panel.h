/* The loops in 3D with their controls, and the fly-in to the rest ball.
 *
 * It has the properties and keys of DplLoopsView. Its button that enlarges it toggles the action
 * "win.enlarge-loops". */
#pragma once

#include "render/space/loops.h"
#include "widgets/space/panel.h"

#define DPL_TYPE_LOOPS_PANEL (dpl_loops_panel_get_type ())
G_DECLARE_FINAL_TYPE (DplLoopsPanel, dpl_loops_panel, DPL, LOOPS_PANEL, DplSpacePanel)

GtkWidget *dpl_loops_panel_new (DplViewModel *model);
const DplLoopsOptions *dpl_loops_panel_get_options (DplLoopsPanel *self);
