/* Trends on a time axis that zooms and pans by itself, and follows and moves the shared selection. It emits
 * "zoomed" () when the time shown changes. */
#pragma once

#include "render/charts/trends.h"
#include "widgets/canvas.h"

#define DPL_TYPE_TIME_CHART (dpl_time_chart_get_type ())
G_DECLARE_FINAL_TYPE (DplTimeChart, dpl_time_chart, DPL, TIME_CHART, DplCanvas)

/* `label` is its accessible name. */
GtkWidget *dpl_time_chart_new (DplViewModel *model, const char *label, guint tracks);

void dpl_time_chart_set_tracks (DplTimeChart *self, guint tracks);
DplTrendsOptions dpl_time_chart_get_options (DplTimeChart *self);

/* Adds buttons that zoom it to `bar`. */
void dpl_time_chart_add_controls (DplTimeChart *self, GtkBox *bar);
