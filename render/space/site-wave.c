#include "render/space/site-wave.h"

#include "engine/base/i18n.h"
#include "render/space/axes.h"
#include "render/space/map-marks.h"

#define TICK_S 0.1
#define LEAST_RANGE_MV 0.1

/* A chosen site this near to one of the user's, in centimetres or in ring steps, is called by its name. */
#define SAME_SITE 0.01

typedef struct {
  DplRect rect;
  DplPeriod period;
  double low_mv, high_mv;
} Plot;

static Plot
make_plot (const DplStyle *style, DplRect area, const DplCycle *cycle)
{
  const double font = style->font_size, rate_hz = cycle->inputs->rate_hz;

  return (Plot){ { area.x + 5 * font, area.y + 1.7 * font, fmax (area.width - 7 * font, 1), fmax (area.height - 3.4 * font, 1) },
                 { (double) cycle->inputs->span.start / rate_hz, (double) (cycle->inputs->span.end - 1) / rate_hz } };
}

static double
get_x (const Plot *plot, double time_s)
{
  return plot->rect.x + plot->rect.width * (time_s - plot->period.start_s) / (plot->period.end_s - plot->period.start_s);
}

static double
get_y (const Plot *plot, double mv)
{
  return plot->rect.y + plot->rect.height * (plot->high_mv - mv) / (plot->high_mv - plot->low_mv);
}

static void
stroke_rule (cairo_t *cr, DplRect extent, DplColour colour, double width)
{
  cairo_move_to (cr, extent.x, extent.y);
  cairo_rel_line_to (cr, extent.width, extent.height);
  dpl_set_colour (cr, colour);
  cairo_set_line_width (cr, width);
  cairo_stroke (cr);
}

static void
fill_period (cairo_t *cr, const Plot *plot, DplPeriod period, double y, double height, DplColour colour)
{
  const double left = get_x (plot, period.start_s);

  if (!isfinite (period.end_s - period.start_s))
    return;
  cairo_rectangle (cr, left, y, fmax (get_x (plot, period.end_s) - left, 2), height);
  dpl_set_colour (cr, colour);
  cairo_fill (cr);
}

static void
paint_axes (cairo_t *cr, const DplStyle *style, const Plot *plot, const DplCycle *cycle)
{
  const DplRect rect = plot->rect;
  const double font = style->font_size, bottom = rect.y + rect.height;
  const double step_mv = dpl_axes_round_step ((plot->high_mv - plot->low_mv) * 1.3 * font / rect.height);
  const double step_s = fmax (dpl_axes_round_step ((plot->period.end_s - plot->period.start_s) * 6 * font / rect.width), TICK_S / 2);
  DplPeriod period;

  for (int i = (int) ceil (plot->low_mv / step_mv); i * step_mv <= plot->high_mv; i++) {
    g_autofree char *text = dpl_axes_format (i * step_mv, step_mv, TRUE);
    const double y = get_y (plot, i * step_mv);

    stroke_rule (cr, (DplRect){ rect.x, y, rect.width, 0 }, i == 0 ? style->axis : style->faint, 0.6 * style->line);
    dpl_text_draw (cr, style, rect.x - font / 3, y, text, (DplText){ 1, 0.5, 0.85, .colour = &style->dim_text });
  }
  for (int i = (int) ceil ((plot->period.start_s - cycle->r_s) / step_s); cycle->r_s + i * step_s <= plot->period.end_s; i++) {
    g_autofree char *text = dpl_text_from_offset (i * step_s);
    const double x = get_x (plot, cycle->r_s + i * step_s);

    stroke_rule (cr, (DplRect){ x, rect.y, 0, rect.height }, style->faint, 0.6 * style->line);
    dpl_text_draw (cr, style, x, bottom + 0.4 * font, i == 0 ? "R" : text, (DplText){ 0.5, 0, 0.85, .colour = &style->dim_text });
  }
  for (DplWave wave = 0; wave < DPL_N_WAVES; wave++)
    if (dpl_cycle_get_wave (cycle, wave, &period))
      fill_period (cr, plot, period, bottom, 0.25 * font, style->waves[wave]);
}

char *
dpl_site_wave_name_site (const DplMapOptions *options)
{
  const DplSite site = options->chosen;
  g_autofree char *height = dpl_text_from_number (site.height_cm, 0);
  g_autofree char *place = g_strdup_printf ("%.0f°, %s cm", site.angle_deg - 360 * floor (site.angle_deg / 360), height);

  for (guint i = 0; options->sites != NULL && i < options->sites->n_sites; i++) {
    const DplSite own = options->sites->sites[i];

    if (hypot (remainder (own.angle_deg - site.angle_deg, 360), own.height_cm - site.height_cm) < SAME_SITE)
      return g_strdup_printf ("%s (%s)", options->sites->names[i], place);
  }
  return g_steal_pointer (&place);
}

static void
paint_title (cairo_t *cr, const DplStyle *style, const Plot *plot, const DplMapOptions *options, double uncertainty)
{
  g_autoptr (DplKey) key = dpl_key_new (style);
  g_autofree char *name = dpl_site_wave_name_site (options);

  dpl_key_add (key, (DplKeyEntry){ DPL_SYMBOL_RING, { style->estimate, 0.7 * style->font_size }, .heading = TRUE },
               _ ("Reconstructed waveform at %s"), name);
  dpl_key_add (key, (DplKeyEntry){ 0 }, _ ("Expected error %.0f %%"), 100 * uncertainty);
  dpl_key_place (key, (DplRect){ plot->rect.x, plot->rect.y - 1.45 * style->font_size, plot->rect.width, 0 }, 0, 0);
  dpl_key_paint (key, cr);
}

gboolean
dpl_site_wave_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplSubject *subject, const DplMapOptions *options)
{
  const DplCycle *cycle = subject->cycle;
  const gboolean possible = cycle != NULL && isfinite (options->chosen.angle_deg + options->chosen.height_cm);
  g_autoptr (DplMapper) mapper = possible ? dpl_mapper_new (&subject->result->montage, &options->chosen, 1, NULL) : NULL;

  if (mapper == NULL)
 return FALSE;

  g_autoptr (DplBlock) trace = dpl_mapper_trace (mapper, cycle, 0);
  Plot plot = make_plot (style, area, cycle);
  plot.low_mv = -LEAST_RANGE_MV / 2;
  plot.high_mv = LEAST_RANGE_MV / 2;
  for (gsize i = 0; i < trace->length; i++) {
    plot.low_mv = fmin (plot.low_mv, 1.08 * trace->mv[i]);
    plot.high_mv = fmax (plot.high_mv, 1.08 * trace->mv[i]);
  }
  cairo_save (cr);
  fill_period (cr, &plot, dpl_map_kind_get_period (options->kind, cycle, NAN), plot.rect.y, plot.rect.height,
               dpl_colour_fade (style->accent, dpl_map_kind_is_integral (options->kind) ? 0.12 : 0.5));
  paint_axes (cr, style, &plot, cycle);
  paint_title (cr, style, &plot, options, mapper->uncertainty[0]);
  for (gsize i = 0; i < trace->length; i++)
    if (isfinite (trace->mv[i]))
      cairo_line_to (cr, get_x (&plot, plot.period.start_s + (double) i / trace->rate_hz), get_y (&plot, trace->mv[i]));
    else
      cairo_new_sub_path (cr);
  dpl_set_colour (cr, style->estimate);
  cairo_set_line_width (cr, 1.3 * style->line);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke (cr);
  cairo_restore (cr);
 return TRUE;
}

void
dpl_site_wave_paint_cursor (cairo_t *cr, const DplStyle *style, DplRect area, const DplCycle *cycle, double cursor_s)
{
 const Plot plot = make_plot (style, area, cycle);

 if (cursor_s >= plot.period.start_s && cursor_s <= plot.period.end_s)
    stroke_rule (cr, (DplRect){ get_x (&plot, cursor_s), plot.rect.y, 0, plot.rect.height }, style->accent, 1.4 * style->line);
}

double
dpl_site_wave_get_time_s (const DplStyle *style, DplRect area, const DplCycle *cycle, double x)
{
  const Plot plot = make_plot (style, area, cycle);
  const double share = (x - plot.rect.x) / plot.rect.width;

  return plot.period.start_s + CLAMP (share, 0.001, 0.999) * (plot.period.end_s - plot.period.start_s);
}
