#include "render/charts/facts.h"

#include "render/charts/plot.h"

/* In font sizes. */
#define COLUMN_WIDTH 24.0
#define COLUMN_GAP 2.0
#define ROW_HEIGHT 1.7

void
dpl_facts_add (GArray *facts, const char *label, double number, double time_s, const char *format, ...)
{
  DplFact fact = { label, "—", isnan (number) ? NAN : time_s };
  va_list arguments;

  va_start (arguments, format);
  if (!isnan (number))
    g_vsnprintf (fact.value, sizeof fact.value, format, arguments);
  va_end (arguments);
  g_array_append_val (facts, fact);
}

static guint
count_rows (const DplStyle *style, double width, const GArray *facts)
{
  const guint n_columns = (guint) fmax (width / (COLUMN_WIDTH * style->font_size), 1);

  return (facts->len + n_columns - 1) / n_columns;
}

double
dpl_facts_get_height (const DplStyle *style, double width, const GArray *facts)
{
  return count_rows (style, width, facts) * ROW_HEIGHT * style->font_size;
}

void
dpl_facts_paint (cairo_t *cr, const DplStyle *style, double x, double y, double width, const GArray *facts)
{
  const guint n_rows = MAX (count_rows (style, width, facts), 1), n_columns = (facts->len + n_rows - 1) / n_rows;
  const double em = style->font_size, pitch = (width + COLUMN_GAP * em) / MAX (n_columns, 1);

  for (guint i = 0; i < facts->len; i++) {
    const DplFact *fact = &g_array_index (facts, DplFact, i);
    const guint row = i % n_rows, column = i / n_rows;
    const double left = x + column * pitch, right = left + pitch - COLUMN_GAP * em;
    const double top = y + row * ROW_HEIGHT * em, middle = top + ROW_HEIGHT * em / 2;
    const DplRect value = dpl_text_draw (cr, style, right, middle, fact->value, (DplText){ 1, 0.5 });

    dpl_line_draw_rule (cr, style, left, top, right, top, dpl_pen_for_rule (style, style->faint));
    dpl_text_draw (
        cr, style, left, middle, fact->label,
        (DplText){ 0, 0.5, .colour = &style->dim_text, .max_width = fmax (value.x - left - em / 2, em) });
  }
}
