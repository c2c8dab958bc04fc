#include "render/charts/serial.h"

#include "engine/base/i18n.h"
#include "engine/base/number.h"
#include "engine/study/trend/serial.h"
#include "render/charts/stack.h"
#include "render/charts/track.h"

/* Between recordings, in font sizes. */
#define LEAST_PITCH 2.8

static const struct {
  const char *title;
  guint decimals;
  double low, high; /* the scale holds at least these */
} values[DPL_N_VISIT_VALUES] = {
  { N_ ("EV1 + EV2 (%)"), 1, 96, 100 },
  { N_ ("ST vector at J + 60 ms (µV)"), 0, 0, 100 },
  { N_ ("Spatial QRS-T angle, by area (°)"), 0, NAN, NAN },
  { N_ ("Heart rate (bpm)"), 0, 60, 80 },
};

static const DplVisit *
get_visit (const GArray *visits, guint index)
{
  return &g_array_index (visits, DplVisit, index);
}

static DplStack *
lay_out (const DplStyle *style, DplRect area, const GArray *visits)
{
  DplStack *stack = g_new0 (DplStack, 1);
  g_autofree char *basis = NULL;
  guint n_other = 0;
  gboolean mixed = FALSE;

  stack->n_plots = DPL_N_VISIT_VALUES;
  for (DplVisitValue value = 0; value < DPL_N_VISIT_VALUES; value++)
    dpl_legend_add_title (&stack->headings[value], _ (values[value].title));
  dpl_track_describe_limit (style, &stack->headings[DPL_VISIT_MARKER]);
  for (guint i = 0; i < visits->len; i++) {
    const DplVisit *visit = get_visit (visits, i);

    if (stack->caption.n_items == 0)
      dpl_legend_add_simulated (&stack->caption, visit->result->recording->simulated);
    if (basis == NULL && !visit->other_basis)
      basis = dpl_result_describe_basis (visit->result);
    n_other += visit->other_basis;
    for (guint k = 0; k < i; k++)
      mixed |= dpl_patients_differ (&visit->result->study->patient, &get_visit (visits, k)->result->study->patient);
  }
  if (mixed)
    dpl_legend_add_tag (&stack->caption, _ ("Patient data differ"));
  dpl_legend_add_note (&stack->caption, _ ("Median beats"));
  if (basis != NULL)
    dpl_legend_add_note (&stack->caption, _ ("Eigenvalues of %s"), basis);
  if (n_other > 0)
    dpl_legend_add_note (&stack->caption,
                         dpl_ngettext ("%u recording on another basis is left off the marker.",
                                       "%u recordings on another basis are left off the marker.", n_other),
                         n_other);
  dpl_stack_place (stack, style, area);
  return stack;
}

/* Recordings that share a day cannot be told apart by date. */
static gboolean
is_by_day (const GArray *visits)
{
  return get_visit (visits, visits->len - 1)->day > 0;
}

/* A few days after an infarct and a year later: to scale, the first points would lie on one another. */
static gboolean
is_to_scale (const DplStyle *style, const GArray *visits, DplRect plot)
{
  const double least_days = LEAST_PITCH * style->font_size * get_visit (visits, visits->len - 1)->day / plot.width;

  for (guint i = 1; i < visits->len; i++)
    if (get_visit (visits, i)->day - get_visit (visits, i - 1)->day < least_days)
      return FALSE;
  return is_by_day (visits);
}

static double
get_x (const DplStyle *style, const GArray *visits, DplRect plot, guint index)
{
  const double margin = 1.8 * style->font_size, last = visits->len - 1;
  const double even = last > 0 ? index / last : 0.5;
  const double share = is_to_scale (style, visits, plot)
                           ? get_visit (visits, index)->day / get_visit (visits, visits->len - 1)->day
                           : even;

  return plot.x + margin + share * (plot.width - 2 * margin);
}

static void
draw_plot (cairo_t *cr, const DplStyle *style, const GArray *visits, DplVisitValue value, DplRect plot)
{
  const DplPen pen = value == DPL_VISIT_MARKER ? dpl_pen_for_series (style, 0) : dpl_pen_for_trace (style);
  g_autofree DplLinePoint *points = g_new (DplLinePoint, visits->len);
  double low = values[value].low, high = values[value].high, taken = -INFINITY;
  gsize n = 0;

  for (guint i = 0; i < visits->len; i++) {
    low = fmin (low, get_visit (visits, i)->values[value]);
    high = fmax (high, get_visit (visits, i)->values[value]);
  }

  const DplScale scale =
      dpl_scale_fit (style, low, fmax (high, isnan (values[value].high) ? low + 20 : high), plot.height, FALSE);
  dpl_scale_draw (cr, style, &scale, plot);
  if (value == DPL_VISIT_MARKER)
    dpl_track_draw_limit (cr, style, plot, &scale);
  for (guint i = 0; i < visits->len; i++)
    if (!isnan (get_visit (visits, i)->values[value]))
      points[n++] = (DplLinePoint){ get_x (style, visits, plot, i),
                                    dpl_scale_get_y (&scale, plot, get_visit (visits, i)->values[value]) };
  dpl_line_draw (cr, style, points, n, pen);

  for (guint i = 0, k = 0; i < visits->len; i++) {
    const double number = get_visit (visits, i)->values[value];

    if (isnan (number))
      continue;

    const DplLinePoint point = points[k++];
    const gboolean above = point.y > plot.y + 1.3 * style->font_size;
    const DplText how = { 0.5, above ? 1.25 : -0.25, DPL_SMALL_TEXT, .halo = TRUE };
    g_autofree char *text = dpl_text_from_number (number, values[value].decimals);
    const DplRect box = dpl_text_measure (cr, style, point.x, point.y, text, how);

    dpl_plot_add_symbol (cr, DPL_SYMBOL_DOT, point.x, point.y, style->font_size / 4);
    dpl_set_colour (cr, pen.colour);
    cairo_fill (cr);
    if (box.x > taken) {
      dpl_text_draw (cr, style, point.x, point.y, text, how);
      taken = box.x + box.width + style->font_size / 3;
    }
  }
}

static char *
name_visit (const DplStyle *style, const GArray *visits, guint index)
{
  const DplVisit *visit = get_visit (visits, index);

  if (is_by_day (visits))
    return dpl_text_from_number (visit->day, get_visit (visits, visits->len - 1)->day < 2 ? 2 : 0);
  if (style->identify && visit->result->recording->name != NULL)
    return g_strdup (visit->result->recording->name);
  return g_strdup_printf ("%u", index + 1);
}

static char *
name_axis (const DplStyle *style, const GArray *visits, DplRect plot)
{
  const gboolean to_scale = is_to_scale (style, visits, plot);

  if (!is_by_day (visits))
    return g_strdup (_ ("Recording"));
  if (!style->identify)
    return g_strdup (to_scale ? _ ("Days from the first recording") : _ ("Days from the first (not to scale)"));

  g_autofree char *date = g_date_time_format (get_visit (visits, 0)->result->recording->patient.recorded, "%F");
  return g_strdup_printf (to_scale ? _ ("Days from %s") : _ ("Days from %s (not to scale)"), date);
}

void
dpl_serial_trend_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplResult *const *results,
                        guint n_results)
{
  g_return_if_fail (n_results > 0);

  g_autoptr (GArray) visits = dpl_serial_list_visits (results, n_results);
  g_autofree DplStack *stack = lay_out (style, area, visits);
  g_autofree char *title = name_axis (style, visits, stack->plots[0]);
  const DplRect last = stack->plots[stack->n_plots - 1];
  const double bottom = last.y + last.height, em = style->font_size;
  const DplText how = { 0, 0, DPL_SMALL_TEXT, .colour = &style->dim_text,
                        .max_width = fmax (0.8 * last.width / n_results, 3 * em) };
  double taken = -INFINITY;

  for (DplVisitValue value = 0; value < DPL_N_VISIT_VALUES; value++)
    draw_plot (cr, style, visits, value, stack->plots[value]);
  for (guint i = 0; i < visits->len; i++) {
    g_autofree char *name = name_visit (style, visits, i);
    const double x = get_x (style, visits, last, i), width = dpl_text_measure (cr, style, 0, 0, name, how).width;
    const double left = fmax (fmin (x - width / 2, area.x + area.width - width), area.x);

    dpl_line_draw_rule (cr, style, x, bottom, x, bottom + 0.3 * em, dpl_pen_for_rule (style, style->axis));
    if (left > taken)
      taken = left + dpl_text_draw (cr, style, left, bottom + 0.36 * em, name, how).width + em / 3;
  }
  dpl_stack_draw_text (cr, style, stack, title);
}

double
dpl_serial_trend_get_height (const DplStyle *style, double width, const DplResult *const *results, guint n_results)
{
  g_autoptr (GArray) visits = dpl_serial_list_visits (results, n_results);
  g_autofree DplStack *stack = lay_out (style, (DplRect){ .width = width }, visits);

  return stack->height;
}

void
dpl_serial_trend_append_csv (GString *csv, const DplResult *const *results, guint n_results)
{
  g_autoptr (GArray) visits = dpl_serial_list_visits (results, n_results);

  g_string_append (csv, "recording,day");
  for (DplVisitValue value = 0; value < DPL_N_VISIT_VALUES; value++)
    g_string_append_printf (csv, ",%s", dpl_visit_value_get_key (value));
  for (guint i = 0; i < visits->len; i++) {
    g_string_append_printf (csv, "\n%u,", i + 1);
    dpl_append_number (csv, get_visit (visits, i)->day, 3);
    for (DplVisitValue value = 0; value < DPL_N_VISIT_VALUES; value++) {
      g_string_append_c (csv, ',');
      dpl_append_number (csv, get_visit (visits, i)->values[value], 3);
    }
  }
  g_string_append_c (csv, '\n');
}
