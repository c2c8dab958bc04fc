/* cairo draws the shapes, and the text is written here as <text> elements. */
#include "render/figures/encoders.h"

#include "engine/base/number.h"

#include <cairo-svg.h>
#include <string.h>

/* Control characters are not allowed in XML, even as references. */
static void
append_escaped (GString *svg, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);

  for (char *c = valid; *c != '\0'; c++)
    if ((guchar) *c < ' ')
      *c = ' ';
  g_autofree char *escaped = g_markup_escape_text (valid, -1);
  g_string_append (svg, escaped);
}

static void
append_between (GString *svg, const char *before, double value, const char *after)
{
  g_string_append (svg, before);
  dpl_append_number (svg, value, 3);
  g_string_append (svg, after);
}

static void
append_text (GString *svg, const DplTextLine *line)
{
  static const char *const anchors[] = { "", " text-anchor=\"middle\"", " text-anchor=\"end\"" };
  const DplColour colour = line->colour;

  append_between (svg, "<text x=\"", line->x, "\"");
  append_between (svg, " y=\"", line->baseline, "\"");
  append_between (svg, " font-size=\"", line->size, "\"");
  g_string_append_printf (svg, " fill=\"#%02lx%02lx%02lx\"%s%s%s", lround (255 * colour.red),
                          lround (255 * colour.green), lround (255 * colour.blue),
                          anchors[lround (2 * line->anchor)], line->bold ? " font-weight=\"600\"" : "",
                          line->italic ? " font-style=\"italic\"" : "");
  if (colour.alpha < 1)
    append_between (svg, " fill-opacity=\"", colour.alpha, "\"");
  if (line->halo)
    append_between (
        svg,
        " paint-order=\"stroke\" stroke=\"#fff\" stroke-opacity=\"0.85\" stroke-linejoin=\"round\" stroke-width=\"",
        line->size / 4, "\"");
  if (line->angle != 0) {
    append_between (svg, " transform=\"rotate(", line->angle * 180 / G_PI, " ");
    append_between (svg, "", line->x, " ");
    append_between (svg, "", line->baseline, ")\"");
  }
  g_string_append_c (svg, '>');
  append_escaped (svg, line->text);
  g_string_append (svg, "</text>\n");
}

GBytes *
dpl_figure_encode_svg (const DplFigure *figure, const char *command)
{
  const double height = figure->height * figure->n_pages;
  g_autoptr (GString) shapes = g_string_new (NULL);
  cairo_surface_t *surface =
      cairo_svg_surface_create_for_stream (dpl_figure_append_bytes, shapes, figure->width, height);
  cairo_t *cr = cairo_create (surface);
  g_autoptr (GArray) lines = g_array_ref (dpl_text_divert (cr));
  GString *svg =
      g_string_new ("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" "
                    "xmlns:xlink=\"http://www.w3.org/1999/xlink\" version=\"1.1\"");

  dpl_figure_paint_pages (figure, cr);
  cairo_destroy (cr);
  cairo_surface_finish (surface);
  cairo_surface_destroy (surface);

  append_between (svg, " width=\"", figure->width / DPL_POINTS_PER_MM, "mm\"");
  append_between (svg, " height=\"", height / DPL_POINTS_PER_MM, "mm\"");
  append_between (svg, " viewBox=\"0 0 ", figure->width, " ");
  append_between (svg, "", height, "\">\n<metadata>" DPL_FIGURE_SOFTWARE ": ");
  append_escaped (svg, command);
  g_string_append (svg, "</metadata>");

  const char *opening = strstr (shapes->str, "<svg"), *closing = g_strrstr (shapes->str, "</svg>");
  if (opening != NULL && closing != NULL)
    g_string_append_len (svg, strchr (opening, '>') + 1, closing - strchr (opening, '>') - 1);
  g_string_append (svg, "<g font-family=\"" DPL_FONT_FAMILIES "\" xml:space=\"preserve\">\n");
  for (guint i = 0; i < lines->len; i++)
    if (g_array_index (lines, DplTextLine, i).text[0] != '\0')
      append_text (svg, &g_array_index (lines, DplTextLine, i));
  g_string_append (svg, "</g>\n</svg>\n");
  return g_string_free_to_bytes (svg);
}
