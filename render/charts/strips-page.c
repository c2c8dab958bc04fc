#include "render/charts/strips-page.h"

#include "engine/base/i18n.h"
#include "render/charts/strips-cells.h"

/* Millimetres of the paper. A standard page is 10 s at 25 mm/s. */
#define PAGE_MM 250.0
#define RIGHT_MARGIN_MM 1.0
#define TALLEST_ROW_MM 50.0
#define ROOMY_ROW_MM 35.0 /* with rows this high to spare, the 3 x 4 page gains rhythm strips */
#define MEDIAN_MARGIN_MM 5.0

/* To fit its rows on screen, paper shrinks to this share of true size at most; then they scroll. */
#define SMALLEST_FIT 0.58

#define MEDIAN_SPEED_FACTOR 4
#define MEDIAN_GAIN_FACTOR 2

/* The page's height, and the share of it above the zero line, that its rows need. */
typedef struct {
  double least_mm, natural_mm;
  double above;
} RowNeeds;

static void
describe_filters (const DplFilter *filter, DplLegend *caption)
{
  if (filter->highpass_hz > 0 && filter->lowpass_hz > 0)
    dpl_legend_add_note (caption, _("%g–%g Hz"), filter->highpass_hz, filter->lowpass_hz);
  else if (filter->highpass_hz > 0)
    dpl_legend_add_note (caption, _("High-pass %g Hz"), filter->highpass_hz);
  else if (filter->lowpass_hz > 0)
    dpl_legend_add_note (caption, _("Low-pass %g Hz"), filter->lowpass_hz);
  else if (!(filter->mains_hz > 0))
    dpl_legend_add_note (caption, _("Unfiltered"));
  if (filter->mains_hz > 0)
    dpl_legend_add_note (caption, _("Mains filter %g Hz"), filter->mains_hz);
}

static void
describe_estimates (DplStripsPage *page, const DplStyle *style, const DplMontage *montage)
{
  gboolean estimated = FALSE;

  for (guint i = 0; i < page->n_cells; i++)
    estimated |= montage->traces[page->cells[i].trace].origin == DPL_ORIGIN_ESTIMATED;
  if (estimated) {
    g_autofree char *sources = dpl_lead_set_to_text (montage->sources);
    g_autofree char *text = montage->sources != 0 ? g_strdup_printf (_("* Estimated from %s"), sources) : g_strdup (_("* Estimated"));

    dpl_legend_add_key (&page->caption, dpl_pen_for_estimate (style, FALSE), DPL_SYMBOL_NONE, text);
  }
  if (page->options.overlay_sources != 0) {
    g_autofree char *sources = dpl_lead_set_to_text (page->options.overlay_sources);
    g_autofree char *text = g_strdup_printf (_("Laid over: the estimate from %s"), sources);

    dpl_legend_add_key (&page->caption, dpl_pen_for_estimate (style, TRUE), DPL_SYMBOL_NONE, text);
  }
}

static void
describe_median (DplStripsPage *page, const DplStyle *style, const DplResult *result)
{
  DplLegend *caption = &page->caption;

  dpl_legend_add_note (caption, dpl_ngettext ("Median of %u beat", "Median of %u beats", result->median_n_beats), result->median_n_beats);
  if (page->cells[0].trace <= DPL_LEAD_AVF)
    dpl_legend_add_key (caption, dpl_pen_for_series (style, 0), DPL_SYMBOL_NONE, _("Limb leads"));
  if (page->cells[page->n_cells - 1].trace > DPL_LEAD_AVF)
    dpl_legend_add_key (caption, dpl_pen_for_series (style, 1), DPL_SYMBOL_NONE,
                        page->cells[page->n_cells - 1].trace < DPL_LEAD_X ? _("Chest leads") : _("Other leads"));
}

static void
write_caption (DplStripsPage *page, const DplStyle *style, const DplResult *result, DplLayout used)
{
  DplLegend *caption = &page->caption;
  const DplLayout wanted = page->options.layout;

  dpl_legend_add_simulated (caption, result->recording->simulated);
  dpl_paper_describe (style, page->paper.speed_mm_s, page->paper.gain_mm_mv, page->options.true_scale, caption);
  describe_filters (&result->filter, caption);
  if (page->median)
    describe_median (page, style, result);
  describe_estimates (page, style, &result->montage);
  if (!page->median && page->options.beats && result->spikes_s != NULL && result->spikes_s->len > 0)
    dpl_legend_add_key (caption, (DplPen){ style->accent }, DPL_SYMBOL_TRIANGLE, _("Pacing spike"));
  if (!page->median && page->options.boundaries) {
    const char *const names[DPL_N_WAVES] = { "P", "QRS", "ST-T" };

    for (DplWave wave = 0; wave < DPL_N_WAVES; wave++)
      dpl_legend_add_key (caption, (DplPen){ style->waves[wave] }, DPL_SYMBOL_SQUARE, names[wave]);
  }
  if (used != wanted && wanted != DPL_LAYOUT_3X4 && !dpl_style_is_paper (style))
    dpl_legend_add_note (caption, _("Too few leads for “%s”"), dpl_layout_get_label (wanted));
}

static RowNeeds
find_row_needs (const DplStripsPage *page, const DplResult *result)
{
  const guint n = page->n_rows;
  const double gain = CLAMP (page->paper.gain_mm_mv / 10, 1, 1.5);

  if (!page->median)
    return (RowNeeds){ n * (n <= 4 ? 25 : n <= 7 ? 18 : 12), n * gain * (n <= 4 ? 30 : n <= 7 ? 25 : 20), 0.56 };

  const DplBlock *traces = result->median->traces;
  double low_mv = -0.25, high_mv = 1;
  for (guint i = 0; i < page->n_cells; i++)
    for (gsize k = 0; k < traces->length; k++) {
      low_mv = fmin (low_mv, dpl_block_lead (traces, page->cells[i].trace)[k]);
      high_mv = fmax (high_mv, dpl_block_lead (traces, page->cells[i].trace)[k]);
    }

  /* A wrong unit must not shrink the paper to nothing. */
  const double above_mm = fmin (high_mv * page->paper.gain_mm_mv, PAGE_MM / 2) + MEDIAN_MARGIN_MM;
  const double height_mm = above_mm + fmin (-low_mv * page->paper.gain_mm_mv, PAGE_MM / 2) + MEDIAN_MARGIN_MM;
  return (RowNeeds){ height_mm, height_mm, above_mm / height_mm };
}

/* In one column, names stand to the left of the pulses, clear of the traces. */
static double
measure_names (const DplStripsPage *page, const DplStyle *style, const DplMontage *montage)
{
  double widest = 0;

  if (page->n_columns > 1 || page->median)
    return 0;
  for (guint i = 0; i < page->n_cells; i++)
    widest = fmax (widest, dpl_paper_measure_name (style, montage->traces[page->cells[i].trace].name));
  return widest;
}

/* The small square, before zooming, with which `length_mm` of signal and the rows fill `room`. */
static double
fit_paper (const DplStripsPage *page, const DplStyle *style, DplRect room, double length_mm, RowNeeds needs, gboolean more_to_show)
{
  const double by_width = room.width / (length_mm + DPL_PAPER_PULSE_MM + RIGHT_MARGIN_MM);

  if (page->options.true_scale)
    return style->mm;
  if (!(room.height > 0))
    return by_width;
  if (dpl_style_is_paper (style) || page->median)
    return fmin (by_width, room.height / needs.least_mm);

  /* A few long channels would leave the pane empty: they grow towards true size, and show less time. */
  const double grown = more_to_show ? fmin (1.06 * style->mm, room.height / (page->n_rows * TALLEST_ROW_MM)) : 0;
  return fmin (fmax (by_width, page->n_columns == 1 ? grown : 0), fmax (room.height / needs.least_mm, SMALLEST_FIT * style->mm));
}

static void
place_time (DplStripsPage *page, const DplStyle *style, DplRect room, DplPeriod whole, double length_mm)
{
  DplPaper *paper = &page->paper;
  const double fitting_mm = fmax (room.width / paper->mm - DPL_PAPER_PULSE_MM - RIGHT_MARGIN_MM + 1e-6, 5);
  const double whole_mm = (whole.end_s - whole.start_s) * paper->speed_mm_s;

  /* A page that is asked for, or nearly a standard one, keeps its length. */
  const gboolean keep = page->options.duration_s > 0 || (page->n_columns > 1 && fitting_mm < 1.15 * PAGE_MM);
  const double wanted_mm = fmin (keep ? length_mm : INFINITY, whole_mm);
  const double shown_mm = wanted_mm <= fitting_mm ? wanted_mm : 5 * floor (fitting_mm / 5);
  const double shown_s = shown_mm / paper->speed_mm_s;
  const double start_s = page->median ? (whole.start_s + whole.end_s - shown_s) / 2
                                      : fmax (fmin (page->options.start_s, whole.end_s - shown_s), whole.start_s);

  paper->origin_x = room.x + (DPL_PAPER_PULSE_MM + (page->n_columns > 1 || page->median ? fitting_mm - shown_mm : 0) / 2) * paper->mm;
  if (!dpl_style_is_paper (style))
    paper->origin_x = floor (paper->origin_x) + 0.5;
  page->axis = (DplTimeAxis){ { paper->origin_x, paper->rect.y, shown_mm * paper->mm, paper->rect.height }, { start_s, start_s + shown_s } };
}

/* Zero lines lie on the grid, and on its heavy lines where the rows have room. */
static void
place_rows (DplStripsPage *page, const DplStyle *style, RowNeeds needs, double zoom, double scroll_y)
{
  DplPaper *paper = &page->paper;
  const double height_mm = paper->rect.height / paper->mm;
  double row_mm = fmax (height_mm * fmax (zoom, 1), needs.least_mm) / page->n_rows + 1e-6;

  if (!page->median) {
    const double grain_mm = row_mm >= 30 || fmod (row_mm, 5) < 1 ? 5 : 1;

    row_mm = grain_mm * floor (fmin (row_mm, TALLEST_ROW_MM * fmax (paper->gain_mm_mv / 10, 1.2)) / grain_mm);
  }
  page->row_height = row_mm * paper->mm;

  const double spare = paper->rect.height - page->n_rows * page->row_height;
  page->hidden_height = spare < -1 ? -spare : 0;
  paper->origin_y = paper->rect.y + fmax (spare / 2, 0) - CLAMP (scroll_y, 0, page->hidden_height) +
                    fmax (needs.above * page->row_height, page->median ? 0 : fmin (paper->gain_mm_mv + 1, row_mm - 1) * paper->mm);
  if (!dpl_style_is_paper (style))
    paper->origin_y = floor (paper->origin_y) + 0.5;

  for (guint i = 0; i < page->n_cells; i++) {
    DplStripCell *cell = &page->cells[i];
    const double width = page->axis.rect.width / cell->n_columns, x = page->axis.rect.x + cell->column * width;

    cell->zero_y = paper->origin_y + cell->row * page->row_height;
    cell->axis = (DplTimeAxis){
      { x, cell->zero_y - needs.above * page->row_height, width, page->row_height },
      { dpl_time_axis_get_time_s (&page->axis, x), dpl_time_axis_get_time_s (&page->axis, x + width) },
    };
  }
}

/* The median beat from a little before its first boundary to a little after its last, in whole large squares. */
static DplPeriod
find_whole_period (const DplStripsPage *page, const DplResult *result)
{
  if (!page->median)
    return (DplPeriod){ 0, dpl_recording_get_duration_s (result->recording) };

  const DplBlock *block = result->median->traces;
  const double square_s = 5 / page->paper.speed_mm_s;
  return (DplPeriod){ square_s * floor (block->span.start / block->rate_hz / square_s + 0.5),
                      square_s * fmax (floor (block->span.end / block->rate_hz / square_s + 0.5), 1) };
}

static void
place_all (DplStripsPage *page, const DplStyle *style, const DplResult *result, DplLayout used, double scroll_y)
{
  const DplStripsOptions *options = &page->options;
  const DplRect area = page->area, inner = dpl_plot_inset (style, area);
  const double em = style->font_size, zoom = options->true_scale ? 1 : options->zoom;
  const double lane = ceil (page->median ? 2.9 * em : (options->beats ? 1.4 * em : 0) + (options->boundaries ? 0.5 * em : 0));
  const double caption = dpl_legend_measure (style, inner.width, &page->caption).height;
  const double foot = ceil (dpl_time_axis_get_height (style) + caption + (inner.y - area.y) / 2);
  const double names = measure_names (page, style, &result->montage);
  const DplRect room = { area.x + names, area.y + lane, fmax (area.width - names, em), area.height > 0 ? fmax (area.height - lane - foot, em) : 0 };
  const DplPeriod whole = find_whole_period (page, result);
  const double whole_mm = (whole.end_s - whole.start_s) * page->paper.speed_mm_s;
  const double length_mm = page->median ? whole_mm
                           : options->duration_s > 0 ? options->duration_s * page->paper.speed_mm_s
                                                     : CLAMP (whole_mm, PAGE_MM / 2, PAGE_MM);
  RowNeeds needs = find_row_needs (page, result);
  const double fitted_mm = fit_paper (page, style, room, length_mm, needs, whole_mm > 1.2 * length_mm && options->duration_s == 0);

  if (used == DPL_LAYOUT_3X4 && room.height / fitted_mm >= 6 * ROOMY_ROW_MM) {
    dpl_strips_add_rhythm_row (page);
    dpl_strips_add_rhythm_row (page);
    needs = find_row_needs (page, result);
  }
  page->paper.mm = options->true_scale ? style->mm : dpl_paper_round_mm (style, fitted_mm * zoom);
  page->paper.rect = (DplRect){ area.x, room.y, area.width, room.height };
  if (!(area.height > 0)) {
    page->paper.rect.height = fmax (needs.natural_mm * page->paper.mm, 1.6 * em * page->n_rows);
    page->area.height = lane + page->paper.rect.height + foot;
  }
  if (dpl_style_is_paper (style))
    needs.least_mm = fmin (needs.least_mm, page->paper.rect.height / page->paper.mm);
  page->lane = (DplRect){ area.x, area.y, area.width, lane };
  page->caption_box = (DplRect){ inner.x, room.y + page->paper.rect.height + dpl_time_axis_get_height (style), inner.width, caption };
  place_time (page, style, room, whole, length_mm);
  place_rows (page, style, needs, zoom, scroll_y);
}

void
dpl_strips_page_init (DplStripsPage *page, const DplStyle *style, DplRect area, const DplResult *result,
                      const DplStripsOptions *options, double scroll_y)
{
  g_return_if_fail (options->layout < DPL_N_LAYOUTS && options->speed_mm_s > 0 && options->gain_mm_mv > 0 && options->zoom > 0);

  const gboolean median = options->layout == DPL_LAYOUT_MEDIAN;

  *page = (DplStripsPage){ .options = *options, .median = median, .area = area };
  page->paper.speed_mm_s = options->speed_mm_s * (median ? MEDIAN_SPEED_FACTOR : 1);
  page->paper.gain_mm_mv = options->gain_mm_mv * (median ? MEDIAN_GAIN_FACTOR : 1);

  const DplLayout used = dpl_strips_choose_cells (page, result);
  if (page->n_cells == 0)
    page->notice = _("This recording has no ECG lead to draw.");
  else if (median && result->median == NULL)
    page->notice = result->complete ? _("There is no median beat, because too few beats were found.")
                                    : _("The median beat appears when the analysis is done.");
  if (page->notice != NULL) {
    page->area.height = area.height > 0 ? area.height : 6 * style->font_size;
    return;
  }
  write_caption (page, style, result, used);
  place_all (page, style, result, used, scroll_y);
}

DplSpan
dpl_strips_page_get_span (const DplStripsPage *page, const DplResult *result)
{
  const DplSpan whole = page->median ? result->median->inputs->span : (DplSpan){ 0, result->recording->length };

  return dpl_span_intersect (dpl_span_from_times (page->axis.period.start_s, page->axis.period.end_s, result->recording->rate_hz), whole);
}

double
dpl_strips_page_get_mv (const DplStripsPage *page, guint cell, const DplResult *result, const DplBlock *inputs, double time_s)
{
  const DplStripCell *strip = &page->cells[cell];
  const float *weights = result->montage.traces[strip->trace].weights;
  double mv = 0;

  if (time_s < strip->axis.period.start_s || time_s > strip->axis.period.end_s)
    return NAN;
  for (guint i = 0; i < inputs->n_leads; i++)
    if (weights[i] != 0)
      mv += weights[i] * dpl_block_value_at (inputs, i, time_s);
  return strip->inverted ? -mv : mv;
}

double
dpl_strips_page_get_y (const DplStripsPage *page, guint cell, double mv)
{
  return page->cells[cell].zero_y - mv * page->paper.gain_mm_mv * page->paper.mm;
}
