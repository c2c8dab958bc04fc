/* What the recorder marked in an event: its beats and its trigger. For screen and paper. */
#pragma once

#include "app/desktop/remote/case.h"
#include "render/charts/line.h"

/* Ticks along the bottom of the axis's rectangle, and a named line through it. */
void dpl_marks_draw (cairo_t *cr, const DplStyle *style, const DplTimeAxis *axis, const DplRecord *record);

/* The whole event in one line, with those marks. The case has to have a signal. */
DplTimeAxis dpl_marks_get_axis (const DplStyle *style, DplRect area, const DplCase *item);
void dpl_marks_paint_whole (cairo_t *cr, const DplStyle *style, DplRect area, const DplCase *item);
