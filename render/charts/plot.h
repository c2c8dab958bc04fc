/* What the charts share: scales, axes, symbols and small shapes. */
#pragma once

#include "render/charts/line.h"
#include "render/text.h"

/* Tick labels and captions, as a share of the font size. */
#define DPL_SMALL_TEXT 0.88

/* Values from the bottom of a plot to its top, with a tick at every multiple of `step`. */
typedef struct {
  double low, high;
  double step;
  gboolean logarithmic; /* then these three are powers of ten */
} DplScale;

/* The first of 1, 2 or 5 times a power of ten that reaches `least`. */
double dpl_round_step_up (double least);

/* A scale with round ends that holds `low` to `high`, with as many ticks as suit `height`. */
DplScale dpl_scale_fit (const DplStyle *style, double low, double high, double height, gboolean logarithmic);

/* Zero and less lie at the bottom of a logarithmic scale. */
double dpl_scale_get_y (const DplScale *scale, DplRect plot, double value);

/* Grid lines across the plot; their values to its left; and both. */
void dpl_scale_draw_grid (cairo_t *cr, const DplStyle *style, const DplScale *scale, DplRect plot);
void dpl_scale_draw_values (cairo_t *cr, const DplStyle *style, const DplScale *scale, DplRect plot);
void dpl_scale_draw (cairo_t *cr, const DplStyle *style, const DplScale *scale, DplRect plot);

/* The room that those values take. */
double dpl_scale_get_gutter (const DplStyle *style);

/* Ticks and times under the axis's rectangle, kept inside `bounds`; and upright lines through it at those times. */
void dpl_time_axis_draw (cairo_t *cr, const DplStyle *style, const DplTimeAxis *axis, DplRect bounds);
void dpl_time_axis_draw_grid (cairo_t *cr, const DplStyle *style, const DplTimeAxis *axis);
double dpl_time_axis_get_height (const DplStyle *style);

/* "Time from the start (min:s)", in the form that the ticks have. Translated. */
const char *dpl_time_axis_get_title (const DplTimeAxis *axis);

/* The part of the axis's rectangle that `period` takes: at least a line wide, or of no width if it is outside. */
DplRect dpl_time_axis_get_rect (const DplTimeAxis *axis, const DplStyle *style, DplPeriod period);

typedef enum {
  DPL_SYMBOL_NONE,
  DPL_SYMBOL_DOT,
  DPL_SYMBOL_RING,
  DPL_SYMBOL_TRIANGLE,
  DPL_SYMBOL_DIAMOND,
  DPL_SYMBOL_SQUARE,
  DPL_SYMBOL_TICK,
} DplSymbol;

/* Adds a symbol to the path, to be filled. */
void dpl_plot_add_symbol (cairo_t *cr, DplSymbol symbol, double x, double y, double radius);

void dpl_plot_fill (cairo_t *cr, DplRect rect, DplColour colour);
void dpl_plot_fill_rounded (cairo_t *cr, DplRect rect, double radius, DplColour colour);

/* Saves the context and clips it; undo with cairo_restore(). */
void dpl_plot_clip (cairo_t *cr, const DplStyle *style, DplRect rect);

/* Small text on a coloured tag whose top middle is at (x, y), moved to lie inside `bounds`. */
void dpl_plot_draw_tag (cairo_t *cr, const DplStyle *style, double x, double y, const char *text, DplColour colour,
                        DplRect bounds);

/* `area` less the margin that a chart keeps on screen. On paper the figure has its own. */
DplRect dpl_plot_inset (const DplStyle *style, DplRect area);

/* The colour of a class of beat. */
DplColour dpl_plot_get_class_colour (const DplStyle *style, DplBeatClass label);

static inline gboolean
dpl_rects_meet (DplRect a, DplRect b)
{
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}
