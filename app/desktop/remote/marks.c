#include "app/desktop/remote/marks.h"

#include "engine/base/i18n.h"
#include "engine/base/stats.h"
#include "render/charts/legend.h"

#define LEAST_RANGE_MV 1.0 /* so that a flat line's noise is not blown up to look like a rhythm */
#define OUTLIERS 0.001
#define LEAST_ROW_EM 5.5
#define SECOND_EM 2.2 /* the width at which single beats can be told apart */
#define ROUND_S 5.0

void
dpl_marks_draw_beats (cairo_t *cr, const DplStyle *style, const DplTimeAxis *axis, const DplRecord *record)
{
  const double bottom = axis->rect.y + axis->rect.height;

  for (guint i = 0; i < record->beats->len; i++) {
    const double time_s = g_array_index (record->beats, guint32, i) / record->rate_hz,
                 x = dpl_time_axis_get_x (axis, time_s);

    if (time_s >= axis->period.start_s && time_s < axis->period.end_s)
      dpl_line_draw_rule (cr, style, x, bottom - 0.5 * style->font_size, x, bottom,
                          (DplPen){ style->accent, style->line });
  }
}

DplMarksRows
dpl_marks_get_rows (const DplStyle *style, DplRect area, const DplCase *item)
{
  const DplRect inner = dpl_plot_inset (style, area);
  const double em = style->font_size, top = 1.6 * em,
               duration_s = dpl_recording_get_duration_s (item->result->recording);
  const double wanted = fmin (ceil (duration_s * SECOND_EM * em / fmax (inner.width, 1)),
                              floor ((inner.height - top) / (LEAST_ROW_EM * em)));
  const double row_s = ROUND_S * ceil (duration_s / CLAMP (wanted, 1, DPL_MARKS_MAX_ROWS) / ROUND_S);
  DplMarksRows rows = { .n_rows = (guint) ceil (duration_s / row_s) };
  const double pitch = (inner.height - top) / rows.n_rows;

  for (guint i = 0; i < rows.n_rows; i++)
    rows.axes[i] = (DplTimeAxis){ { inner.x, inner.y + top + i * pitch, inner.width,
                                    MAX (pitch - dpl_time_axis_get_height (style), 1) },
                                  { i * row_s, (i + 1) * row_s } };
  return rows;
}

static double
get_quantile_mv (const DplBlock *block, double share)
{
  g_autofree double *values = g_new (double, block->length);

  for (gsize i = 0; i < block->length; i++)
    values[i] = block->mv[i];
  return dpl_quantile (values, block->length, share);
}

/* All rows have one scale. Returns the height of a row in mV, or NaN if there is nothing to draw. */
static double
draw_signal (cairo_t *cr, const DplStyle *style, const DplMarksRows *rows, const DplResult *result)
{
  g_autoptr (DplBlock) block = dpl_result_read_inputs (result, (DplSpan){ 0, result->recording->length }, NULL);

  if (block == NULL || block->n_leads == 0)
    return NAN;

  const double low_mv = get_quantile_mv (block, OUTLIERS), high_mv = get_quantile_mv (block, 1 - OUTLIERS);
  if (isnan (low_mv))
    return NAN;

  const double above = 0.4 * style->font_size, below = 0.6 * style->font_size;
  const double height = fmax (rows->axes[0].rect.height - above - below, 1),
               range_mv = fmax (high_mv - low_mv, LEAST_RANGE_MV), per_mv = height / range_mv;
  for (guint i = 0; i < rows->n_rows; i++) {
    const DplTimeAxis *axis = &rows->axes[i];

    dpl_plot_clip (cr, style, axis->rect);
    dpl_line_draw_signal (cr, style, axis, block, 0,
                          axis->rect.y + above + (height + per_mv * (low_mv + high_mv)) / 2, per_mv,
                          (DplPen){ style->trace, 0.7 * style->line });
    cairo_restore (cr);
  }
  return range_mv;
}

void
dpl_marks_paint_whole (cairo_t *cr, const DplStyle *style, DplRect area, const DplCase *item)
{
  const DplMarksRows rows = dpl_marks_get_rows (style, area, item);
  const DplRect inner = dpl_plot_inset (style, area);
  const double trigger_s = dpl_record_get_trigger_s (item->record);
  DplLegend legend = { 0 };

  dpl_legend_add_title (&legend, _ ("The whole event"));
  dpl_legend_add_key (&legend, (DplPen){ style->accent }, DPL_SYMBOL_TICK, _ ("Beats that the recorder found"));
  dpl_legend_add_key (&legend, (DplPen){ style->bad, style->line, DPL_DASH_LONG }, DPL_SYMBOL_NONE,
                      dpl_record_get_trigger_label (item->record));
  for (guint i = 0; i < rows.n_rows; i++) {
    dpl_time_axis_draw_grid (cr, style, &rows.axes[i]);
    dpl_time_axis_draw (cr, style, &rows.axes[i], inner);
    dpl_marks_draw_beats (cr, style, &rows.axes[i], item->record);
  }

  const double range_mv = draw_signal (cr, style, &rows, item->result);
  if (!isnan (range_mv))
    dpl_legend_add_note (&legend, _ ("A row is %.1f mV high"), range_mv);
  dpl_legend_draw (cr, style, inner.x, inner.y, inner.width, &legend);

  const DplTimeAxis *axis = &rows.axes[(guint) CLAMP (trigger_s / rows.axes[0].period.end_s, 0, rows.n_rows - 1)];
  const double x = dpl_time_axis_get_x (axis, trigger_s);
  dpl_line_draw_rule (cr, style, x, axis->rect.y, x, axis->rect.y + axis->rect.height,
                      (DplPen){ style->bad, 1.5 * style->line, DPL_DASH_LONG });
}
