#include "render/charts/legend.h"

#include "engine/base/i18n.h"

/* In font sizes. */
#define LINE_HEIGHT 1.5
#define ITEM_GAP 1.1
#define LINE_KEY_WIDTH 1.9
#define SYMBOL_KEY_WIDTH 1.0

static void
add_item (DplLegend *legend, DplLegendItem item, const char *text)
{
  g_return_if_fail (legend->n_items < DPL_LEGEND_MAX_ITEMS);

  g_strlcpy (item.text, text, sizeof item.text);
  legend->items[legend->n_items++] = item;
}

void
dpl_legend_add_title (DplLegend *legend, const char *text)
{
  add_item (legend, (DplLegendItem){ DPL_LEGEND_TITLE }, text);
}

void
dpl_legend_add_note (DplLegend *legend, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree char *text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  add_item (legend, (DplLegendItem){ DPL_LEGEND_NOTE }, text);
}

void
dpl_legend_add_key (DplLegend *legend, DplPen pen, DplSymbol symbol, const char *text)
{
  add_item (legend, (DplLegendItem){ DPL_LEGEND_KEY, .pen = pen, .symbol = symbol }, text);
}

void
dpl_legend_add_tag (DplLegend *legend, const char *text)
{
  add_item (legend, (DplLegendItem){ DPL_LEGEND_TAG }, text);
}

void
dpl_legend_add_simulated (DplLegend *legend, gboolean simulated)
{
  if (simulated)
    dpl_legend_add_tag (legend, _ ("Simulated"));
}

/* The room before an item's text; a tag has half of it on each side. */
static double
get_indent (const DplStyle *style, const DplLegendItem *item)
{
  if (item->kind == DPL_LEGEND_KEY)
    return style->font_size * (item->pen.width > 0 ? LINE_KEY_WIDTH : SYMBOL_KEY_WIDTH);
  return item->kind == DPL_LEGEND_TAG ? style->font_size : 0;
}

static void
draw_item (cairo_t *cr, const DplStyle *style, const DplLegendItem *item, DplRect box, DplText how)
{
  const double em = style->font_size, indent = get_indent (style, item), y = box.y + LINE_HEIGHT * em / 2;

  if (item->kind == DPL_LEGEND_TAG) {
    dpl_plot_draw_tag (cr, style, box.x + box.width / 2, box.y + 0.05 * em, item->text, style->warning, box);
    return;
  }
  if (item->kind == DPL_LEGEND_KEY) {
    const double length = indent - 0.4 * em;

    if (item->pen.width > 0)
      dpl_line_draw (cr, style, (DplLinePoint[]){ { box.x + item->pen.width / 2, y }, { box.x + length, y } }, 2,
                     item->pen);
    dpl_plot_add_symbol (cr, item->symbol, box.x + length / 2, y,
                         (item->symbol == DPL_SYMBOL_DOT ? 0.2 : 0.23) * em);
    dpl_set_colour (cr, item->pen.colour);
    cairo_fill (cr);
  }
  dpl_text_draw (cr, style, box.x + indent, y - 0.61 * em * how.scale, item->text, how);
}

/* Draws unless `cr` is NULL. */
static DplRect
flow (cairo_t *cr, const DplStyle *style, double x, double y, double width, const DplLegend *legend)
{
  const double em = style->font_size;
  double left = 0, top = 0, bottom = 0, widest = 0;

  for (guint i = 0; i < legend->n_items; i++) {
    const DplLegendItem *item = &legend->items[i];
    const gboolean title = item->kind == DPL_LEGEND_TITLE;
    const double indent = get_indent (style, item);
    const DplText how = { .scale = title ? 1 : DPL_SMALL_TEXT,
                          .bold = title || item->kind == DPL_LEGEND_TAG,
                          .colour = title ? &style->text : &style->dim_text,
                          .max_width = fmax (width - indent, em),
                          .wrap = TRUE };
    const DplRect text = dpl_text_measure (cr, style, 0, 0, item->text, how);
    const double height = fmax (LINE_HEIGHT * em, text.height + 0.28 * em);

    if (left > 0 && left + indent + text.width > width) {
      left = 0;
      top = bottom;
    }
    if (cr != NULL)
      draw_item (cr, style, item, (DplRect){ x + left, y + top, indent + text.width, height }, how);
    widest = fmax (widest, left + indent + text.width);
    bottom = fmax (bottom, top + height);
    left += indent + text.width + ITEM_GAP * em;
  }
  return (DplRect){ x, y, widest, bottom };
}

DplRect
dpl_legend_draw (cairo_t *cr, const DplStyle *style, double x, double y, double width, const DplLegend *legend)
{
  return flow (cr, style, x, y, width, legend);
}

DplRect
dpl_legend_measure (const DplStyle *style, double width, const DplLegend *legend)
{
  return flow (NULL, style, 0, 0, width, legend);
}
