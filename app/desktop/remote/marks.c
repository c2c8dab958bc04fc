#include "app/desktop/remote/marks.h"

#include "engine/base/i18n.h"
#include "engine/base/stats.h"
#include "render/charts/legend.h"

#define LEAST_RANGE_MV 0.5 /* so that a flat line's noise is not blown up to look like a rhythm */
#define OUTLIERS 0.001

void
dpl_marks_draw (cairo_t *cr, const DplStyle *style, const DplTimeAxis *axis, const DplRecord *record)
{
  const double bottom = axis->rect.y + axis->rect.height, trigger_s = dpl_record_get_trigger_s (record);

  for (guint i = 0; i < record->beats->len; i++) {
    const double time_s = g_array_index (record->beats, guint32, i) / record->rate_hz,
                 x = dpl_time_axis_get_x (axis, time_s);

    if (time_s >= axis->period.start_s && time_s < axis->period.end_s)
      dpl_line_draw_rule (cr, style, x, bottom - 0.5 * style->font_size, x, bottom,
                          (DplPen){ style->accent, style->line });
  }
  if (trigger_s >= axis->period.start_s && trigger_s <= axis->period.end_s) {
    const double x = dpl_time_axis_get_x (axis, trigger_s);

    dpl_line_draw_rule (cr, style, x, axis->rect.y, x, bottom, (DplPen){ style->bad, style->line, DPL_DASH_LONG });
    dpl_plot_draw_tag (cr, style, x, axis->rect.y, record->kind == DPL_RECORD_MANUAL ? _ ("Button") : _ ("Trigger"),
                       style->bad, axis->rect);
  }
}

DplTimeAxis
dpl_marks_get_axis (const DplStyle *style, DplRect area, const DplCase *item)
{
  const DplRect inner = dpl_plot_inset (style, area);
  const double top = 1.6 * style->font_size;

  return (DplTimeAxis){ { inner.x, inner.y + top, inner.width,
                          MAX (inner.height - top - dpl_time_axis_get_height (style), 1) },
                        { 0, dpl_recording_get_duration_s (item->result->recording) } };
}

static void
draw_signal (cairo_t *cr, const DplStyle *style, const DplTimeAxis *axis, const DplResult *result)
{
  g_autoptr (DplBlock) block = dpl_result_read_inputs (result, (DplSpan){ 0, result->recording->length }, NULL);

  if (block == NULL || block->n_leads == 0)
    return;

  g_autofree double *values = g_new (double, block->length);
  double ends_mv[2];
  for (guint end = 0; end < 2; end++) {
    for (gsize i = 0; i < block->length; i++)
      values[i] = block->mv[i];
    ends_mv[end] = dpl_quantile (values, block->length, end == 0 ? OUTLIERS : 1 - OUTLIERS);
  }

  const double per_mv =
      fmax (axis->rect.height - 2.2 * style->font_size, 1) / fmax (ends_mv[1] - ends_mv[0], LEAST_RANGE_MV);
  const double middle_y = axis->rect.y + axis->rect.height / 2 + 0.25 * style->font_size;
  if (isnan (ends_mv[0]))
    return;
  dpl_plot_clip (cr, style, axis->rect);
  dpl_line_draw_signal (cr, style, axis, block, 0, middle_y + per_mv * (ends_mv[0] + ends_mv[1]) / 2, per_mv,
                        (DplPen){ style->trace, 0.7 * style->line });
  cairo_restore (cr);
}

void
dpl_marks_paint_whole (cairo_t *cr, const DplStyle *style, DplRect area, const DplCase *item)
{
  const DplTimeAxis axis = dpl_marks_get_axis (style, area, item);
  DplLegend legend = { 0 };

  dpl_legend_add_title (&legend, _ ("The whole event"));
  dpl_legend_add_key (&legend, (DplPen){ style->accent }, DPL_SYMBOL_TICK, _ ("Beats that the recorder found"));
  dpl_legend_draw (cr, style, axis.rect.x, dpl_plot_inset (style, area).y, axis.rect.width, &legend);
  dpl_time_axis_draw_grid (cr, style, &axis);
  dpl_time_axis_draw (cr, style, &axis, area);
  draw_signal (cr, style, &axis, item->result);
  dpl_marks_draw (cr, style, &axis, item->record);
}
