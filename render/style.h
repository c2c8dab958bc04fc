/* Colours and sizes for one medium. Every painter takes a style and a rectangle, in the context's own units (pixels
 * on screen, points on paper), so one painter serves the screen, PDF, SVG, PNG and print. */
#pragma once

#include "engine/vector/cycle.h"

#include <cairo.h>

typedef struct {
  double x, y, width, height;
} DplRect;

typedef struct {
  double red, green, blue, alpha;
} DplColour;

typedef enum {
  DPL_THEME_LIGHT,
  DPL_THEME_DARK,
  DPL_THEME_PAPER,
  DPL_THEME_GREY, /* paper without colour: waves are told apart by shade and dashes */
} DplTheme;

#define DPL_N_SERIES_COLOURS 6

typedef struct {
  DplTheme theme;
  double mm;         /* one millimetre */
  double font_size;  /* of labels; nothing is set smaller than 0.85 of it */
  double line;       /* the width of a trace; grids and axes are thinner */
  gboolean identify; /* whether the patient's name, identifier and dates may be drawn */

  DplColour background, text, dim_text, axis, faint;
  DplColour paper, grid_minor, grid_major; /* ECG paper */
  DplColour trace, estimate;               /* a measured or computed lead; an estimated one */
  DplColour accent, warning, bad, good;
  DplColour waves[DPL_N_WAVES];
  DplColour series[DPL_N_SERIES_COLOURS];
} DplStyle;

void dpl_style_init_screen (DplStyle *style, gboolean dark);

/* In points. */
void dpl_style_init_paper (DplStyle *style, double font_size_pt, gboolean grey);

static inline gboolean
dpl_style_is_paper (const DplStyle *style)
{
  return style->theme == DPL_THEME_PAPER || style->theme == DPL_THEME_GREY;
}

void dpl_set_colour (cairo_t *cr, DplColour colour);
DplColour dpl_colour_fade (DplColour colour, double alpha);

static inline gboolean
dpl_rect_contains (DplRect rect, double x, double y)
{
  return x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
}
