#include "render/charts/strips.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/study/trend/estimate.h"
#include "render/charts/strips-marks.h"
#include "render/charts/strips-notes.h"
#include "render/charts/table.h"

/* In columns, a name stands this far above its zero line, and moves up to this many of its widths to clear a wave.
 */
#define NAME_ABOVE_MM 8.0
#define FARTHEST_NAME 2.0

/* Rows that are closer than a pulse and this go without one in turn. */
#define PULSE_GAP_MM 5.0

static gboolean
is_estimated (const DplMontage *montage, guint trace)
{
  return montage->traces[trace].present && montage->traces[trace].origin == DPL_ORIGIN_ESTIMATED;
}

static DplPen
choose_pen (const DplStyle *style, const DplStripsPage *page, const DplMontage *montage, guint trace)
{
  if (is_estimated (montage, trace))
    return dpl_pen_for_estimate (style, FALSE);
  return page->median ? dpl_strips_get_median_pen (style, page, trace) : dpl_pen_for_trace (style);
}

static void
draw_trace (cairo_t *cr, const DplStyle *style, const DplStripsPage *page, const DplStripCell *cell,
            const DplBlock *trace, DplPen pen)
{
  const double height_per_mv = (cell->inverted ? -1 : 1) * page->paper.gain_mm_mv * page->paper.mm;

  dpl_line_draw_signal (cr, style, &cell->axis, trace, 0, cell->zero_y, height_per_mv,
                        dpl_paper_fit_pen (style, &page->paper, pen));
}

static void
draw_unreadable (cairo_t *cr, const DplStyle *style, const DplStripsPage *page, const GArray *unreadable)
{
  const DplText how = { 0.5, 0, DPL_SMALL_TEXT, .colour = &style->dim_text };

  for (guint i = 0; unreadable != NULL && i < unreadable->len; i++) {
    const DplRect rect = dpl_time_axis_get_rect (&page->axis, style, g_array_index (unreadable, DplPeriod, i));

    if (rect.width == 0)
      continue;
    dpl_plot_fill (cr, rect, dpl_colour_fade (style->axis, 0.16));
    if (dpl_text_measure (cr, style, 0, 0, _ ("Unreadable"), how).width < rect.width)
      dpl_text_draw (cr, style, rect.x + rect.width / 2, rect.y + style->font_size / 4, _ ("Unreadable"), how);
  }
}

/* The first place along the cell where its trace stays below `bottom` for `width`; its start if there is none. */
static double
find_clear_x (const DplStripsPage *page, const DplStripCell *cell, const DplBlock *trace, double width,
              double bottom)
{
  const DplSpan span = dpl_span_intersect (
      dpl_span_from_times (cell->axis.period.start_s, cell->axis.period.end_s, trace->rate_hz), trace->span);
  const double highest_mv = (cell->zero_y - bottom) / (page->paper.gain_mm_mv * page->paper.mm);
  double left = cell->axis.rect.x;

  for (gint64 i = span.start; i < span.end; i++) {
    const double x = dpl_time_axis_get_x (&cell->axis, i / trace->rate_hz);

    if (x > left + width)
      return left < cell->axis.rect.x + FARTHEST_NAME * width ? left : cell->axis.rect.x;
    if ((cell->inverted ? -1 : 1) * trace->mv[i - trace->span.start] > highest_mv)
      left = x;
  }
  return cell->axis.rect.x;
}

static void
draw_name (cairo_t *cr, const DplStyle *style, const DplStripsPage *page, const DplStripCell *cell,
           const DplMontage *montage, const DplBlock *trace)
{
  g_autofree char *name = g_strconcat (cell->inverted ? "−" : "", montage->traces[cell->trace].name, NULL);
  const gboolean estimated = is_estimated (montage, cell->trace);
  const double em = style->font_size, mm = page->paper.mm, x = cell->axis.rect.x;
  const double top = fmax (cell->zero_y - NAME_ABOVE_MM * mm - 1.2 * em,
                           fmax (cell->axis.rect.y, page->hidden_height > 0 ? -INFINITY : page->paper.rect.y));

  if (page->n_columns == 1) {
    dpl_paper_draw_row_name (cr, style, &page->paper, cell->zero_y, name, estimated);
    return;
  }
  if (cell->column > 0) {
    const DplPen pen = dpl_pen_for_rule (style, style->trace);

    dpl_line_draw_rule (cr, style, x, cell->zero_y - 4 * mm, x, cell->zero_y - 1.5 * mm, pen);
    dpl_line_draw_rule (cr, style, x, cell->zero_y + 1.5 * mm, x, cell->zero_y + 4 * mm, pen);
  }

  const double width = dpl_paper_measure_name (style, name) - (estimated ? 0 : em / 2);
  dpl_paper_draw_name (cr, style, find_clear_x (page, cell, trace, width, top + 1.1 * em) + 0.3 * em, top, name,
                       estimated, (DplText){ .halo = TRUE });
}

static gboolean
is_clear_of_medians (const DplStripsPage *page, const DplBlock *traces, DplRect box)
{
  const DplSpan across =
      dpl_span_from_times (dpl_time_axis_get_time_s (&page->axis, box.x),
                           dpl_time_axis_get_time_s (&page->axis, box.x + box.width), traces->rate_hz);
  const DplSpan span = dpl_span_intersect (across, traces->span);

  for (guint i = 0; i < page->n_cells; i++) {
    const float *mv = dpl_block_lead (traces, page->cells[i].trace);
    double top = NAN, bottom = NAN;

    for (gint64 k = span.start; k < span.end; k++) {
      top = fmin (top, dpl_strips_page_get_y (page, i, mv[k - traces->span.start]));
      bottom = fmax (bottom, dpl_strips_page_get_y (page, i, mv[k - traces->span.start]));
    }
    if (top < box.y + 0.9 * box.height && bottom > box.y + 0.1 * box.height)
      return FALSE;
  }
  return TRUE;
}

/* Superimposed leads are named at their farthest point, where that is clear of the others. */
static void
draw_median_names (cairo_t *cr, const DplStyle *style, const DplStripsPage *page, const DplResult *result)
{
  const DplBlock *traces = result->median->traces;
  DplRect taken[DPL_MAX_TRACES];
  guint n_taken = 0;

  for (guint i = 0; i < page->n_cells; i++) {
    const guint trace = page->cells[i].trace;
    const float *mv = dpl_block_lead (traces, trace);
    const DplPen pen = choose_pen (style, page, &result->montage, trace);
    gsize peak = 0;

    for (gsize k = 0; k < traces->length; k++)
      peak = isnan (mv[peak]) || fabsf (mv[k]) > fabsf (mv[peak]) ? k : peak;

    const double x = dpl_time_axis_get_x (&page->axis, (traces->span.start + (gint64) peak) / traces->rate_hz);
    const double y = dpl_strips_page_get_y (page, i, mv[peak]);
    const DplText how = { 0.5, mv[peak] > 0 ? 1 : 0, DPL_SMALL_TEXT, .bold = TRUE, .colour = &pen.colour };
    const DplRect box = dpl_text_measure (cr, style, x, y, result->montage.traces[trace].name, how);
    gboolean clear = box.y >= page->paper.rect.y &&
                     box.y + box.height <= page->paper.rect.y + page->paper.rect.height &&
                     is_clear_of_medians (page, traces, box);

    for (guint k = 0; k < n_taken; k++)
      clear &= !dpl_rects_meet (box, taken[k]);
    if (clear)
      taken[n_taken++] = dpl_text_draw (cr, style, x, y, result->montage.traces[trace].name, how);
  }
}

static void
draw_rows (cairo_t *cr, const DplStyle *style, const DplStripsPage *page, const DplResult *result,
           const DplBlock *inputs, const DplMontage *estimates)
{
  const DplMontage *montage = &result->montage;
  const guint pulse_rows =
      (guint) ceil ((page->paper.gain_mm_mv + PULSE_GAP_MM) * page->paper.mm / page->row_height);
  g_autoptr (GPtrArray) traces = g_ptr_array_new_with_free_func ((GDestroyNotify) dpl_block_free);

  for (guint row = MIN (pulse_rows, page->n_rows) - 1; row < page->n_rows; row += pulse_rows)
    dpl_paper_draw_pulse (cr, style, &page->paper, page->paper.origin_y + row * page->row_height);
  for (guint i = 0; i < page->n_cells; i++) {
    const DplStripCell *cell = &page->cells[i];
    const gboolean overlaid =
        estimates != NULL && is_estimated (estimates, cell->trace) && !is_estimated (montage, cell->trace);
    DplBlock *trace = dpl_montage_apply (montage, inputs, &cell->trace, 1);
    g_autoptr (DplBlock) estimate = overlaid ? dpl_montage_apply (estimates, inputs, &cell->trace, 1) : NULL;

    g_ptr_array_add (traces, trace);
    draw_trace (cr, style, page, cell, trace, choose_pen (style, page, montage, cell->trace));
    if (overlaid)
      draw_trace (cr, style, page, cell, estimate, dpl_pen_for_estimate (style, TRUE));
  }
  /* After every trace, as a tall one may cross another's name. */
  for (guint i = 0; !page->median && i < page->n_cells; i++)
    draw_name (cr, style, page, &page->cells[i], montage, traces->pdata[i]);
  if (page->median)
    draw_median_names (cr, style, page, result);
}

void
dpl_strips_page_paint (cairo_t *cr, const DplStyle *style, const DplStripsPage *page, const DplResult *result,
                       const DplBlock *inputs, const DplMontage *estimates)
{
  g_return_if_fail (page->notice == NULL);

  g_autoptr (DplBlock) shown = dpl_block_slice (inputs, dpl_strips_page_get_span (page, result));

  dpl_paper_draw_grid (cr, style, &page->paper);
  dpl_plot_clip (cr, style, page->paper.rect);
  if (!page->median)
    draw_unreadable (cr, style, page, result->unreadable);
  draw_rows (cr, style, page, result, shown, estimates);
  cairo_restore (cr);
  if (!page->median)
    dpl_strips_draw_beats (cr, style, page, result);
  if (!page->median && page->options.beats)
    dpl_strips_draw_notes (cr, style, page, result->recording);
  dpl_time_axis_draw (cr, style, &page->axis, page->area);
  dpl_legend_draw (cr, style, page->caption_box.x, page->caption_box.y, page->caption_box.width, &page->caption);
}

static DplBlock *
read_inputs (const DplStripsPage *page, const DplResult *result, GError **error)
{
  if (page->notice != NULL) {
    dpl_fail (error, DPL_ERROR_TOO_LITTLE, "%s", page->notice);
    return NULL;
  }

  const DplSpan span = dpl_strips_page_get_span (page, result);
  return page->median ? dpl_block_slice (result->median->inputs, span)
                      : dpl_result_read_inputs (result, span, error);
}

void
dpl_strips_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplResult *result,
                  const DplStripsOptions *options)
{
  g_autoptr (GError) error = NULL;
  g_autofree DplMontage *estimates = NULL;
  DplStripsPage page;

  dpl_strips_page_init (&page, style, area, result, options, 0);

  g_autoptr (DplBlock) inputs = read_inputs (&page, result, &error);
  if (inputs != NULL && options->overlay_sources != 0)
    estimates = dpl_estimate_plan (result, options->overlay_sources, &error);
  if (error != NULL) {
    dpl_text_draw_notice (cr, style, page.area, error->message);
    return;
  }
  dpl_strips_page_paint (cr, style, &page, result, inputs, estimates);
  if (page.median)
    dpl_strips_draw_boundaries (cr, style, &page, result->median->marks_s);
}

double
dpl_strips_get_height (const DplStyle *style, double width, const DplResult *result,
                       const DplStripsOptions *options)
{
  DplStripsPage page;

  dpl_strips_page_init (&page, style, (DplRect){ .width = width }, result, options, 0);
  return page.area.height;
}

gboolean
dpl_strips_append_csv (GString *csv, const DplStyle *style, double width, const DplResult *result,
                       const DplStripsOptions *options, GError **error)
{
  g_autofree DplMontage *estimates = NULL;
  g_autoptr (DplTable) table = dpl_table_new ();
  gboolean listed[DPL_MAX_TRACES] = { FALSE };
  DplStripsPage page;

  dpl_strips_page_init (&page, style, (DplRect){ .width = width }, result, options, 0);

  g_autoptr (DplBlock) inputs = read_inputs (&page, result, error);
  if (inputs == NULL)
    return FALSE;
  if (options->overlay_sources != 0) {
    estimates = dpl_estimate_plan (result, options->overlay_sources, error);
    if (estimates == NULL)
      return FALSE;
  }
  for (guint i = 0; i < page.n_cells; i++) {
    const guint trace = page.cells[i].trace;
    const DplMontage *const montages[] = { &result->montage, estimates };
    const gboolean overlaid =
        estimates != NULL && is_estimated (estimates, trace) && !is_estimated (montages[0], trace);

    for (guint k = 0; k < 1u + overlaid && !listed[trace]; k++) {
      g_autoptr (DplBlock) block = dpl_montage_apply (montages[k], inputs, &trace, 1);

      dpl_table_add (table, montages[0]->traces[trace].name, is_estimated (montages[k], trace), block, 0);
    }
    listed[trace] = TRUE;
  }
  dpl_table_append_csv (table, csv);
  return TRUE;
}
