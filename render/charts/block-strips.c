#include "render/charts/block-strips.h"

#include "engine/base/i18n.h"
#include "render/charts/table.h"

#define USUAL_SPEED_MM_S 25.0
#define ROW_MM 25.0
#define LOWEST_GAIN_MM_MV 2.5
#define HIGHEST_GAIN_MM_MV 80.0

/* Peaks may reach this far, in rows, before the gain is lowered. */
#define ROW_OVERLAP 1.15

typedef struct {
  DplPaper paper;
  DplTimeAxis axis;
  DplLegend caption;
  double row_height, height;
} Sheet;

static DplPeriod
get_period (const DplBlockStrips *strips)
{
  const DplBlock *block = strips->block;

  return strips->period.end_s > strips->period.start_s
             ? strips->period
             : (DplPeriod){ block->span.start / block->rate_hz,
                            MAX (block->span.end, block->span.start + 1) / block->rate_hz };
}

static gboolean
is_estimated (const DplBlockStrips *strips, guint lead)
{
  return strips->origins != NULL && strips->origins[lead] == DPL_ORIGIN_ESTIMATED;
}

/* NaN if the lead has no sample in the period. */
static void
find_extremes (const DplBlockStrips *strips, guint lead, float *low_mv, float *high_mv)
{
  const DplBlock *block = strips->block;
  const DplPeriod period = get_period (strips);
  const DplSpan span =
      dpl_span_intersect (dpl_span_from_times (period.start_s, period.end_s, block->rate_hz), block->span);

  *low_mv = *high_mv = NAN;
  for (gint64 i = span.start; i < span.end; i++) {
    *low_mv = fminf (*low_mv, dpl_block_lead (block, lead)[i - block->span.start]);
    *high_mv = fmaxf (*high_mv, dpl_block_lead (block, lead)[i - block->span.start]);
  }
}

static double
choose_gain (const DplBlockStrips *strips, double row_mm)
{
  double gain = strips->highest_gain_mm_mv > 0 ? strips->highest_gain_mm_mv : HIGHEST_GAIN_MM_MV, range_mv = 0;

  if (strips->gain_mm_mv > 0)
    return strips->gain_mm_mv;
  for (guint lead = 0; lead < strips->block->n_leads; lead++) {
    float low_mv, high_mv;

    find_extremes (strips, lead, &low_mv, &high_mv);
    range_mv = fmax (range_mv, high_mv - low_mv);
  }

  /* The 1 mV pulse has to fit on the paper too. */
  while (gain > LOWEST_GAIN_MM_MV && (gain * range_mv > (strips->block->n_leads > 1 ? ROW_OVERLAP : 1) * row_mm ||
                                      gain > 0.75 * row_mm * strips->block->n_leads))
    gain /= 2;
  return gain;
}

static void
write_caption (Sheet *sheet, const DplStyle *style, const DplBlockStrips *strips)
{
  gboolean estimated = FALSE;

  sheet->caption.n_items = 0;
  dpl_legend_add_simulated (&sheet->caption, strips->simulated);
  dpl_paper_describe (style, sheet->paper.speed_mm_s, sheet->paper.gain_mm_mv, strips->true_scale, &sheet->caption);
  for (guint lead = 0; lead < strips->block->n_leads; lead++)
    estimated |= is_estimated (strips, lead);
  if (estimated)
    dpl_legend_add_key (&sheet->caption, dpl_pen_for_estimate (style, FALSE), DPL_SYMBOL_NONE, _ ("* Estimated"));
  if (strips->note != NULL)
    dpl_legend_add_note (&sheet->caption, "%s", strips->note);
}

static void
lay_out (Sheet *sheet, const DplStyle *style, DplRect area, const DplBlockStrips *strips)
{
  const guint n = MAX (strips->block->n_leads, 1);
  const double em = style->font_size;
  DplPaper *paper = &sheet->paper;
  DplPeriod period = get_period (strips);
  double names = 0;

  for (guint lead = 0; lead < strips->block->n_leads; lead++)
    names = fmax (names, dpl_paper_measure_name (style, strips->names[lead]));

  const double width = fmax (area.width - names, em), margins_mm = DPL_PAPER_PULSE_MM + 1;
  paper->speed_mm_s = strips->speed_mm_s > 0 ? strips->speed_mm_s : USUAL_SPEED_MM_S;
  paper->mm =
      strips->true_scale
          ? style->mm
          : dpl_paper_round_mm (style, width / ((period.end_s - period.start_s) * paper->speed_mm_s + margins_mm));
  period.end_s = fmin (period.end_s, period.start_s + fmax (width / paper->mm - margins_mm, 1) / paper->speed_mm_s);

  /* The gain depends on the room that the caption leaves, so that is measured with the longest. */
  paper->gain_mm_mv = LOWEST_GAIN_MM_MV;
  write_caption (sheet, style, strips);

  const double foot = dpl_time_axis_get_height (style) +
                      dpl_legend_measure (style, dpl_plot_inset (style, area).width, &sheet->caption).height;
  paper->rect =
      (DplRect){ area.x, area.y, area.width,
                 area.height > 0 ? fmax (area.height - foot, em) : n * fmax (ROW_MM * paper->mm, 2 * em) };
  paper->origin_x = area.x + names + DPL_PAPER_PULSE_MM * paper->mm;
  paper->origin_y = area.y;
  if (!dpl_style_is_paper (style)) {
    paper->origin_x = floor (paper->origin_x) + 0.5;
    paper->origin_y = floor (paper->origin_y) + 0.5;
  }
  sheet->row_height = paper->rect.height / n;
  sheet->height = paper->rect.height + foot;
  sheet->axis =
      (DplTimeAxis){ { paper->origin_x, area.y, (period.end_s - period.start_s) * paper->speed_mm_s * paper->mm,
                       paper->rect.height },
                     period };
  paper->gain_mm_mv = choose_gain (strips, sheet->row_height / paper->mm);
  write_caption (sheet, style, strips);
}

DplTimeAxis
dpl_block_strips_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplBlockStrips *strips)
{
  const DplRect inner = dpl_plot_inset (style, area);
  Sheet sheet = { 0 };

  lay_out (&sheet, style, area, strips);

  const DplPaper *paper = &sheet.paper;
  const double height_per_mv = paper->gain_mm_mv * paper->mm, square = 5 * paper->mm;
  dpl_paper_draw_grid (cr, style, paper);
  dpl_plot_clip (cr, style, paper->rect);
  if (strips->highlight.end_s > strips->highlight.start_s)
    dpl_plot_fill (cr, dpl_time_axis_get_rect (&sheet.axis, style, strips->highlight),
                   dpl_colour_fade (style->accent, 0.09));
  dpl_paper_draw_pulse (cr, style, paper,
                        paper->origin_y + square * round ((paper->rect.height + height_per_mv) / 2 / square));
  for (guint lead = 0; lead < strips->block->n_leads; lead++) {
    const double middle_y = area.y + (lead + 0.5) * sheet.row_height;
    const DplPen pen =
        is_estimated (strips, lead) ? dpl_pen_for_estimate (style, FALSE) : dpl_pen_for_trace (style);
    float low_mv, high_mv;

    find_extremes (strips, lead, &low_mv, &high_mv);

    /* An outer row moves inwards rather than lose its peaks. */
    const double reach = fmin (height_per_mv * (high_mv - low_mv) / 2 + 2 * style->line, paper->rect.height / 2);
    const double centre_y = CLAMP (middle_y, area.y + reach, area.y + paper->rect.height - reach);
    dpl_line_draw_signal (cr, style, &sheet.axis, strips->block, lead,
                          centre_y + height_per_mv * (low_mv + high_mv) / 2, height_per_mv,
                          dpl_paper_fit_pen (style, paper, pen));
    dpl_paper_draw_row_name (cr, style, paper, middle_y, strips->names[lead], is_estimated (strips, lead));
  }
  cairo_restore (cr);
  dpl_time_axis_draw (cr, style, &sheet.axis, area);
  dpl_legend_draw (cr, style, inner.x, area.y + paper->rect.height + dpl_time_axis_get_height (style), inner.width,
                   &sheet.caption);
  return sheet.axis;
}

double
dpl_block_strips_get_height (const DplStyle *style, double width, const DplBlockStrips *strips)
{
  Sheet sheet = { 0 };

  lay_out (&sheet, style, (DplRect){ .width = width }, strips);
  return sheet.height;
}
