#include "render/patch/dials.h"

#include "engine/base/i18n.h"
#include "engine/patch/gradient.h"
#include "render/text.h"

typedef struct {
  double size_mv, direction_deg;
} Peak;

static Peak
find_peak (const DplBlock *inputs, guint electrode)
{
  g_autofree float *size = g_new (float, inputs->length), *direction = g_new (float, inputs->length);
  Peak peak = { NAN, NAN };

  dpl_gradient_get_size (inputs, electrode, size);
  dpl_gradient_get_direction (inputs, electrode, direction);
  for (gsize i = 0; i < inputs->length; i++)
    if (size[i] > fmax (peak.size_mv, 0))
      peak = (Peak){ size[i], direction[i] };
  return peak;
}

/* About the origin, with y up. */
static void
paint_dial (cairo_t *cr, const DplStyle *style, const DplBlock *inputs, guint electrode, Peak peak, double radius,
            double per_mv)
{
  const float *x = dpl_block_lead (inputs, 2 * electrode), *y = x + inputs->length;
  const double head = 0.6 * style->font_size, length = per_mv * peak.size_mv;

  cairo_set_line_width (cr, 0.7 * style->line);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  cairo_new_path (cr);
  cairo_arc (cr, 0, 0, radius, 0, 2 * G_PI);
  cairo_line_to (cr, -radius, 0);
  cairo_move_to (cr, 0, -radius);
  cairo_line_to (cr, 0, radius);
  dpl_set_colour (cr, dpl_colour_fade (style->axis, 0.5));
  cairo_stroke (cr);
  dpl_text_draw (cr, style, radius + head / 2, 0, "x", (DplText){ 0, 0.6, .colour = &style->dim_text });
  dpl_text_draw (cr, style, 0, -radius, "y", (DplText){ 0.5, 1.05, .colour = &style->dim_text });
  cairo_new_path (cr);
  for (gsize i = 0; i < inputs->length; i++)
    if (isnan (x[i] + y[i]))
      cairo_new_sub_path (cr);
    else
      cairo_line_to (cr, per_mv * x[i], -per_mv * y[i]);
  dpl_set_colour (cr, style->trace);
  cairo_stroke (cr);
  if (!(length > head))
    return;
  cairo_rotate (cr, -peak.direction_deg * G_PI / 180);
  cairo_rectangle (cr, 0, -0.7 * style->line, length - head, 1.4 * style->line);
  cairo_move_to (cr, length, 0);
  cairo_line_to (cr, length - head, head / 2);
  cairo_line_to (cr, length - head, -head / 2);
  dpl_set_colour (cr, style->accent);
  cairo_fill (cr);
}

void
dpl_dials_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplBlock *inputs,
                 const DplPatches *electrodes)
{
  const double em = style->font_size, width = area.width / MAX (electrodes->n, 1);
  const double radius = fmax (fmin (width / 2 - 1.5 * em, (area.height - 5.4 * em) / 2), em);
  Peak peaks[DPL_MAX_PATCHES];
  double largest_mv = 0.01;

  for (guint i = 0; i < electrodes->n; i++)
    largest_mv = fmax (largest_mv, (peaks[i] = find_peak (inputs, i)).size_mv);
  for (guint i = 0; i < electrodes->n; i++) {
    const double x = area.x + (i + 0.5) * width, y = area.y + 1.8 * em + radius;
    g_autofree char *size = dpl_text_from_number (peaks[i].size_mv, 2),
                    *direction = dpl_text_from_number (peaks[i].direction_deg, 0);
    g_autofree char *title = g_strdup_printf (_ ("Patch %s"), electrodes->at[i].name),
                    *text = g_strdup_printf (_ ("Peak %s mV at %s°"), size, direction);

    cairo_save (cr);
    cairo_translate (cr, x, y);
    paint_dial (cr, style, inputs, i, peaks[i], radius, radius / largest_mv);
    cairo_restore (cr);
    dpl_text_draw (cr, style, x, y + radius + 0.3 * em, title,
                   (DplText){ .anchor_x = 0.5, .bold = TRUE, .max_width = width });
    dpl_text_draw (cr, style, x, y + radius + 1.6 * em, text,
                   (DplText){ .anchor_x = 0.5, .colour = &style->dim_text, .max_width = width });
  }
}
