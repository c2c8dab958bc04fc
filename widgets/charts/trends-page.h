/* The beat-by-beat trends, the scree plot, and the trend across the model's other recordings.
 *
 * Property: "tracks" (an unsigned integer of DPL_TRACK_BIT()). Its buttons use the actions "win.add-earlier" and
 * "win.clear-earlier". */
#pragma once

#include "render/charts/trends.h"
#include "widgets/view-model.h"

#define DPL_TYPE_TRENDS_PAGE (dpl_trends_page_get_type ())
G_DECLARE_FINAL_TYPE (DplTrendsPage, dpl_trends_page, DPL, TRENDS_PAGE, GtkBox)

GtkWidget *dpl_trends_page_new (DplViewModel *model);

/* Puts the overlaid loops beside the trend across recordings. Both are shown while the model has others. */
void dpl_trends_page_set_loops (DplTrendsPage *self, GtkWidget *loops);

/* What is on screen. */
DplTrendsOptions dpl_trends_page_get_options (DplTrendsPage *self);
