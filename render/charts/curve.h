/* One series of a trend, drawn at a cost that depends on the plot's width and not on the number of beats. */
#pragma once

#include "engine/study/trend/trend.h"
#include "render/charts/plot.h"

/* The beats that fall in each narrow column of a plot. Plots one under another share them, by moving the axis. */
typedef struct {
  const DplTrend *trend;
  DplTimeAxis axis;
  double width; /* of a column */
  gsize n_columns;
  gsize *firsts; /* the first beat of each, and one more for the end */
} DplColumns;

/* Beats from `until_s` on are left out. */
void dpl_columns_init (DplColumns *columns, const DplStyle *style, const DplTrend *trend, const DplTimeAxis *axis,
                       double until_s);
void dpl_columns_clear (DplColumns *columns);

/* A line, broken where beats are missing for long, with a dot for each beat if there is room. */
void dpl_curve_draw_line (cairo_t *cr, const DplStyle *style, const DplColumns *columns, DplSeries series,
                          const DplScale *scale, DplPen pen);

/* A symbol for each beat; where they crowd, for the lowest and highest of each column. */
void dpl_curve_draw_points (cairo_t *cr, const DplStyle *style, const DplColumns *columns, DplSeries series,
                            const DplScale *scale, DplSymbol symbol, DplColour colour);

/* A tick from `y` down wherever a beat has a value. */
void dpl_curve_draw_rug (cairo_t *cr, const DplStyle *style, const DplColumns *columns, DplSeries series, double y,
                         double height, DplColour colour);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DplColumns, dpl_columns_clear)
