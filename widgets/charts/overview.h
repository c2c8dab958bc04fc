/* The whole recording, for the bottom of the window. It asks for its own height. Click or drag to move there. */
#pragma once

#include "widgets/canvas.h"

#define DPL_TYPE_OVERVIEW (dpl_overview_get_type ())
G_DECLARE_FINAL_TYPE (DplOverview, dpl_overview, DPL, OVERVIEW, DplCanvas)

GtkWidget *dpl_overview_new (DplViewModel *model);
