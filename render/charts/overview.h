/* The whole recording in a low band: heart rate, the eigenvalue marker, ectopic beats, events and gaps. */
#pragma once

#include "engine/study/trend/trend.h"
#include "render/charts/plot.h"

void dpl_overview_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplTrend *trend);
double dpl_overview_get_height (const DplStyle *style);

/* Where time is drawn. */
DplTimeAxis dpl_overview_get_axis (const DplStyle *style, DplRect area, const DplResult *result);

DplColour dpl_overview_get_event_colour (const DplStyle *style, DplEventKind kind);
