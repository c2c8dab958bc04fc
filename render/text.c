#include "render/text.h"

#include <pango/pangocairo.h>

#define FONT_FAMILIES "Inter, DejaVu Sans, sans-serif"

/* Pango's font maps are per thread, and so is the layout kept for reuse. Metrics are not hinted, so that text takes
 * the same room on every medium. */
static PangoLayout *
get_layout (void)
{
  static GPrivate key = G_PRIVATE_INIT (g_object_unref);
  PangoLayout *layout = g_private_get (&key);

  if (layout == NULL) {
    PangoContext *context = pango_font_map_create_context (pango_cairo_font_map_get_default ());
    cairo_font_options_t *options = cairo_font_options_create ();

    cairo_font_options_set_hint_metrics (options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style (options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias (options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options (context, options);
    cairo_font_options_destroy (options);
    pango_context_set_round_glyph_positions (context, FALSE);
    layout = pango_layout_new (context);
    g_object_unref (context);
    g_private_set (&key, layout);
  }
  return layout;
}

static DplRect
lay_out (PangoLayout *layout, const DplStyle *style, double x, double y, const char *text, DplText how,
         double *indent)
{
  PangoFontDescription *font = pango_font_description_new ();
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  const gboolean limited = how.max_width > 0;
  PangoRectangle extent;

  pango_font_description_set_family_static (font, FONT_FAMILIES);
  pango_font_description_set_absolute_size (font, style->font_size * (how.scale > 0 ? how.scale : 1) * PANGO_SCALE);
  pango_font_description_set_weight (font, how.bold ? PANGO_WEIGHT_SEMIBOLD : PANGO_WEIGHT_NORMAL);
  pango_font_description_set_style (font, how.italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);
  pango_layout_set_font_description (layout, font);
  pango_font_description_free (font);
  pango_layout_set_width (layout, limited ? (int) ceil (how.max_width * PANGO_SCALE) : -1);
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_ellipsize (layout, limited && !how.wrap ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
  pango_layout_set_alignment (layout, how.anchor_x < 0.25   ? PANGO_ALIGN_LEFT
                                      : how.anchor_x > 0.75 ? PANGO_ALIGN_RIGHT
                                                            : PANGO_ALIGN_CENTER);
  pango_layout_set_text (layout, valid, -1);
  pango_layout_get_extents (layout, NULL, &extent);

  const double width = pango_units_to_double (extent.width), height = pango_units_to_double (extent.height);
  *indent = pango_units_to_double (extent.x);
  return (DplRect){ x - how.anchor_x * width, y - how.anchor_y * height, width, height };
}

DplRect
dpl_text_measure (cairo_t *cr, const DplStyle *style, double x, double y, const char *text, DplText how)
{
  double indent;

  return lay_out (get_layout (), style, x, y, text, how, &indent);
}

DplRect
dpl_text_draw (cairo_t *cr, const DplStyle *style, double x, double y, const char *text, DplText how)
{
  PangoLayout *layout = get_layout ();
  double indent;
  const DplRect box = lay_out (layout, style, x, y, text, how, &indent);

  cairo_save (cr);
  cairo_new_path (cr);
  if (how.halo) {
    cairo_move_to (cr, box.x - indent, box.y);
    pango_cairo_layout_path (cr, layout);
    dpl_set_colour (cr, dpl_colour_fade (style->background, 0.85));
    cairo_set_dash (cr, NULL, 0, 0);
    cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_width (cr, style->font_size / 4);
    cairo_stroke (cr);
  }
  dpl_set_colour (cr, how.colour != NULL ? *how.colour : style->text);
  cairo_move_to (cr, box.x - indent, box.y);
  pango_cairo_show_layout (cr, layout);
  cairo_new_path (cr);
  cairo_restore (cr);
  return box;
}

void
dpl_text_draw_notice (cairo_t *cr, const DplStyle *style, DplRect area, const char *text)
{
  const double width = MIN (area.width - 2 * style->font_size, 32 * style->font_size);

  dpl_text_draw (cr, style, area.x + area.width / 2, area.y + area.height / 2, text,
                 (DplText){ 0.5, 0.5, .colour = &style->dim_text, .max_width = width, .wrap = TRUE });
}

char *
dpl_text_from_number (double value, guint decimals)
{
  if (!isfinite (value))
    return g_strdup ("—");

  const gboolean negative = round (value * pow (10, decimals)) < 0;
  return g_strdup_printf ("%s%.*f", negative ? "−" : "", (int) decimals, fabs (value));
}

char *
dpl_text_from_time (double time_s, guint decimals)
{
  if (!isfinite (time_s))
    return dpl_text_from_number (time_s, decimals);

  const double unit = pow (10, decimals), rounded = round (time_s * unit) / unit;
  const int minutes = (int) (rounded / 60), places = (int) decimals, width = decimals > 0 ? 3 + places : 2;
  if (minutes <= 0)
    return g_strdup_printf ("%.*f s", places, rounded);
  if (minutes < 60)
    return g_strdup_printf ("%d:%0*.*f", minutes, width, places, rounded - 60 * minutes);
  return g_strdup_printf ("%d:%02d:%0*.*f", minutes / 60, minutes % 60, width, places, rounded - 60 * minutes);
}
