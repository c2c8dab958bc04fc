/* An event with what the recorder marked in it: its beats and its trigger. For screen and paper. */
#pragma once

#include "app/desktop/remote/case.h"
#include "render/charts/line.h"

#define DPL_MARKS_MAX_ROWS 8

/* A whole event, running on from row to row as text does. */
typedef struct {
  DplTimeAxis axes[DPL_MARKS_MAX_ROWS];
  guint n_rows;
} DplMarksRows;

/* Ticks along the bottom of the axis's rectangle. */
void dpl_marks_draw_beats (cairo_t *cr, const DplStyle *style, const DplTimeAxis *axis, const DplRecord *record);

/* For these the case has to have a signal. */
DplMarksRows dpl_marks_get_rows (const DplStyle *style, DplRect area, const DplCase *item);
void dpl_marks_paint_whole (cairo_t *cr, const DplStyle *style, DplRect area, const DplCase *item);
