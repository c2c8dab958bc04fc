/* The ECG strips with their controls, calipers and corrections.
 *
 * Properties: "layout" (an enumeration whose nicks are dpl_layout_get_key()), "speed" (mm/s), "gain" (mm/mV) and
 * "zoom" (doubles), "show-beats", "show-boundaries", "show-estimates" and "calipers" (booleans). */
#pragma once

#include "render/charts/strips.h"
#include "widgets/view-model.h"

#define DPL_TYPE_STRIPS_PANEL (dpl_strips_panel_get_type ())
G_DECLARE_FINAL_TYPE (DplStripsPanel, dpl_strips_panel, DPL, STRIPS_PANEL, GtkBox)

GtkWidget *dpl_strips_panel_new (DplViewModel *model);

/* What is on screen. */
DplStripsOptions dpl_strips_panel_get_options (DplStripsPanel *self);
