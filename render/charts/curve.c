#include "render/charts/curve.h"

/* In points; a pixel on screen. */
#define PAPER_COLUMN 0.35

/* A line runs on past a few beats that are kept off it, but not across a longer hole. */
#define LONGEST_HOLE_S 6.0
#define LONGEST_HOLE_COLUMNS 3

/* Beats get dots while they are this many font sizes apart. */
#define DOT_ROOM 0.55

#define BAND_STRENGTH 0.35

/* On screen, a symbol of a smaller radius is a square speck: thousands of those fill far faster. */
#define SPECK_RADIUS 1.6

/* Half an hour of beats still has a point for each. */
#define MOST_POINTS_IN_COLUMN 8

void
dpl_columns_init (DplColumns *columns, const DplStyle *style, const DplTrend *trend, const DplTimeAxis *axis,
                  double until_s)
{
  const DplResult *result = dpl_trend_get_result (trend);
  const gsize n_columns =
      (gsize) fmax (round (axis->rect.width / (dpl_style_is_paper (style) ? PAPER_COLUMN : 1)), 1);

  *columns = (DplColumns){ trend, *axis, axis->rect.width / n_columns, n_columns, g_new (gsize, n_columns + 1) };
  for (gsize i = 0; i <= n_columns; i++) {
    const double time_s = axis->period.start_s + (axis->period.end_s - axis->period.start_s) * i / n_columns;

    columns->firsts[i] = dpl_beats_find_from (result->beats, result->n_beats, fmin (time_s, until_s));
  }
}

void
dpl_columns_clear (DplColumns *columns)
{
  g_clear_pointer (&columns->firsts, g_free);
}

static DplTrendRange
get_range (const DplColumns *columns, DplSeries series, gsize column)
{
  return dpl_trend_get_range (columns->trend, series, columns->firsts[column], columns->firsts[column + 1]);
}

/* A lone beat is placed exactly, and several in the middle of their column. */
static double
get_x (const DplColumns *columns, gsize column)
{
  const gsize first = columns->firsts[column];

  if (columns->firsts[column + 1] == first + 1)
    return dpl_time_axis_get_x (&columns->axis, dpl_trend_get_result (columns->trend)->beats[first].r_s);
  return columns->axis.rect.x + (column + 0.5) * columns->width;
}

static double
get_room_per_beat (const DplColumns *columns)
{
  const gsize first = columns->firsts[0], end = columns->firsts[columns->n_columns];
  const DplBeat *beats = dpl_trend_get_result (columns->trend)->beats;

  if (end < first + 2)
    return columns->axis.rect.width;
  return (dpl_time_axis_get_x (&columns->axis, beats[end - 1].r_s) -
          dpl_time_axis_get_x (&columns->axis, beats[first].r_s)) /
         (end - 1 - first);
}

static GArray *
new_boxes (const DplColumns *columns)
{
  return g_array_sized_new (FALSE, FALSE, sizeof (DplRect), columns->n_columns);
}

/* From the column's lowest value to its highest. */
static void
add_band (GArray *bands, const DplColumns *columns, gsize column, const DplScale *scale, DplTrendRange range)
{
  const double top = dpl_scale_get_y (scale, columns->axis.rect, range.highest);
  const DplRect band = { columns->axis.rect.x + column * columns->width, top, columns->width,
                         dpl_scale_get_y (scale, columns->axis.rect, range.lowest) - top };

  g_array_append_val (bands, band);
}

void
dpl_curve_draw_line (cairo_t *cr, const DplStyle *style, const DplColumns *columns, DplSeries series,
                     const DplScale *scale, DplPen pen)
{
  const DplTimeAxis *axis = &columns->axis;
  const double hole = fmax (LONGEST_HOLE_S * axis->rect.width / (axis->period.end_s - axis->period.start_s),
                            LONGEST_HOLE_COLUMNS * columns->width);
  const double room = get_room_per_beat (columns);
  g_autofree DplLinePoint *points = g_new (DplLinePoint, 2 * columns->n_columns);
  g_autoptr (GArray) bands = new_boxes (columns);
  gsize n = 0;

  for (gsize i = 0; i < columns->n_columns; i++) {
    const DplTrendRange range = get_range (columns, series, i);

    if (range.count == 0)
      continue;

    const double x = get_x (columns, i);
    if (n > 0 && x - points[n - 1].x > hole)
      points[n++] = (DplLinePoint){ x, NAN };
    points[n++] = (DplLinePoint){ x, dpl_scale_get_y (scale, axis->rect, range.mean) };
    if (range.count > 1)
      add_band (bands, columns, i, scale, range);
  }
  dpl_line_fill_boxes (cr, style, bands, dpl_colour_fade (pen.colour, BAND_STRENGTH));
  if (room < 2 * pen.width)
    pen.width *= 0.75;
  dpl_line_draw (cr, style, points, n, pen);

  for (gsize i = 0; i < n; i++) {
    const gboolean alone = (i == 0 || isnan (points[i - 1].y)) && (i + 1 == n || isnan (points[i + 1].y));

    if (!isnan (points[i].y) && (alone || room >= DOT_ROOM * style->font_size))
      dpl_plot_add_symbol (cr, DPL_SYMBOL_DOT, points[i].x, points[i].y,
                           (alone && room < style->line ? 0.8 : 1.5) * pen.width);
  }
  dpl_set_colour (cr, pen.colour);
  cairo_fill (cr);
}

void
dpl_curve_draw_points (cairo_t *cr, const DplStyle *style, const DplColumns *columns, DplSeries series,
                       const DplScale *scale, DplSymbol symbol, DplColour colour)
{
  const gsize count =
      dpl_trend_get_range (columns->trend, series, columns->firsts[0], columns->firsts[columns->n_columns]).count;
  const double radius =
      CLAMP (0.4 * columns->axis.rect.width / MAX (count, 1), 0.09 * style->font_size, 0.21 * style->font_size);
  g_autoptr (GArray) bands = new_boxes (columns), specks = new_boxes (columns);

  for (gsize i = 0; i < columns->n_columns && count > 0; i++) {
    const DplTrendRange range = get_range (columns, series, i);
    const gsize n_beats = columns->firsts[i + 1] - columns->firsts[i];
    const gboolean crowded = n_beats > MOST_POINTS_IN_COLUMN;
    const float extremes[] = { range.lowest, range.highest };
    const float *values = crowded ? extremes : dpl_trend_get_values (columns->trend, series) + columns->firsts[i];

    /* Only the commonest beats fill the range between their extremes. */
    if (crowded && range.count > 2 && symbol == DPL_SYMBOL_DOT)
      add_band (bands, columns, i, scale, range);
    for (gsize k = 0; k < (crowded ? MIN (range.count, 2) : n_beats); k++) {
      if (isnan (values[k]))
        continue;

      const double x = get_x (columns, i), y = dpl_scale_get_y (scale, columns->axis.rect, values[k]);
      if (!dpl_style_is_paper (style) && radius < SPECK_RADIUS)
        g_array_append_vals (specks, &(DplRect){ x - 1, y - 1, 2, 2 }, 1);
      else
        dpl_plot_add_symbol (cr, symbol, x, y, radius);
    }
  }
  dpl_set_colour (cr, colour);
  cairo_fill (cr);
  dpl_line_fill_boxes (cr, style, bands, dpl_colour_fade (colour, BAND_STRENGTH));
  dpl_line_fill_boxes (cr, style, specks, colour);
}

void
dpl_curve_draw_rug (cairo_t *cr, const DplStyle *style, const DplColumns *columns, DplSeries series, double y,
                    double height, DplColour colour)
{
  g_autoptr (GArray) ticks = new_boxes (columns);

  for (gsize i = 0; i < columns->n_columns; i++)
    if (get_range (columns, series, i).count > 0)
      g_array_append_vals (ticks, &(DplRect){ get_x (columns, i) - style->line / 2, y, style->line, height }, 1);
  dpl_line_fill_boxes (cr, style, ticks, colour);
}
