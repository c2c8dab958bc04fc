#include "render/charts/stack.h"

/* In font sizes. */
#define PLOT_HEIGHT 5.0
#define LONE_PLOT_HEIGHT 12.0
#define ABOVE_PLOT 0.55
#define BELOW_PLOT 0.9
#define AXIS_TITLE_HEIGHT 1.4
#define RIGHT_MARGIN 0.4

void
dpl_stack_place (DplStack *stack, const DplStyle *style, DplRect area)
{
  g_return_if_fail (stack->n_plots > 0);

  const DplRect inner = dpl_plot_inset (style, area);
  const double em = style->font_size, gutter = dpl_scale_get_gutter (style);
  const double caption = dpl_legend_measure (style, inner.width, &stack->caption).height;
  const double axis = dpl_time_axis_get_height (style) + AXIS_TITLE_HEIGHT * em;
  const guint n = stack->n_plots;
  double fixed = area.height - inner.height + axis + caption - BELOW_PLOT * em, y = inner.y;

  for (guint i = 0; i < n; i++) {
    stack->heading_boxes[i] = dpl_legend_measure (style, inner.width, &stack->headings[i]);
    fixed += stack->heading_boxes[i].height + (ABOVE_PLOT + BELOW_PLOT) * em;
  }

  const double height =
      area.height > 0 ? fmax ((area.height - fixed) / n, em) : em * fmax (PLOT_HEIGHT, LONE_PLOT_HEIGHT / n);
  for (guint i = 0; i < n; i++) {
    stack->heading_boxes[i].x = inner.x;
    stack->heading_boxes[i].y = y;
    y += stack->heading_boxes[i].height + ABOVE_PLOT * em;
    stack->plots[i] = (DplRect){ inner.x + gutter, y, fmax (inner.width - gutter - RIGHT_MARGIN * em, em), height };
    y += height + BELOW_PLOT * em;
  }
  stack->inner = inner;
  stack->caption_y = y - BELOW_PLOT * em + axis;
  stack->height = fixed + n * height;
}

void
dpl_stack_draw_text (cairo_t *cr, const DplStyle *style, const DplStack *stack, const char *axis_title)
{
  const DplRect last = stack->plots[stack->n_plots - 1];

  for (guint i = 0; i < stack->n_plots; i++)
    dpl_legend_draw (cr, style, stack->inner.x, stack->heading_boxes[i].y, stack->inner.width, &stack->headings[i]);
  dpl_text_draw (cr, style, last.x + last.width / 2, stack->caption_y - AXIS_TITLE_HEIGHT * style->font_size / 2,
                 axis_title,
                 (DplText){ 0.5, 0.5, DPL_SMALL_TEXT, .colour = &style->dim_text, .max_width = last.width });
  dpl_legend_draw (cr, style, stack->inner.x, stack->caption_y, stack->inner.width, &stack->caption);
}
