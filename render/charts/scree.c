#include "render/charts/scree.h"

#include "engine/base/i18n.h"
#include "engine/base/number.h"
#include "render/charts/stack.h"

/* The scale ends at a thousandth of a percent, where converter noise lies. */
#define SMALLEST_PERCENT 0.001

static gboolean
has_eigenvalues (const DplCycle *cycle)
{
  return cycle != NULL && !isnan (cycle->eigen.percent[0]);
}

static DplStack *
lay_out (const DplStyle *style, DplRect area, const DplResult *result, const DplCycle *cycle)
{
  DplStack *stack = g_new0 (DplStack, 1);
  g_autofree char *basis = dpl_result_describe_basis (result);
  g_autofree char *marker = dpl_text_from_number (dpl_eigen_get_marker (&cycle->eigen), 1);
  g_autofree char *time = dpl_text_from_time (cycle->r_s, 1);

  stack->n_plots = 1;
  dpl_legend_add_title (&stack->headings[0], _ ("Scree plot (%)"));
  dpl_legend_add_note (&stack->headings[0], _ ("EV1 + EV2 = %s %%"), marker);
  dpl_legend_add_simulated (&stack->caption, result->recording->simulated);
  if (cycle == result->median)
    dpl_legend_add_note (&stack->caption, _ ("Median beat"));
  else
    dpl_legend_add_note (&stack->caption, _ ("Beat at %s"), time);
  if (basis != NULL)
    dpl_legend_add_note (&stack->caption, "%s", basis);
  if (result->eigen_sources != 0 && cycle->eigen.percent[DPL_N_EIGENVALUES - 1] < SMALLEST_PERCENT)
    dpl_legend_add_note (&stack->caption, _ ("Synthesised leads have no more eigenvalues than sources."));
  dpl_stack_place (stack, style, area);
  return stack;
}

static void
draw_bar (cairo_t *cr, const DplStyle *style, DplRect plot, const DplScale *scale, guint index, double percent)
{
  const double pitch = plot.width / DPL_N_EIGENVALUES, x = plot.x + (index + 0.5) * pitch,
               bottom = plot.y + plot.height;
  const double top = dpl_scale_get_y (scale, plot, fmax (percent, 0)),
               width = fmin (0.62 * pitch, 3 * style->font_size);
  const DplText how = { 0.5, 1, 0.85, .colour = &style->text };
  g_autofree char *number = g_strdup_printf ("%u", index + 1);
  g_autofree char *value = dpl_text_from_number (percent, percent >= 0.995 ? 1 : percent >= 0.005 ? 2 : 0);

  dpl_plot_fill (cr, (DplRect){ x - width / 2, top, width, bottom - top },
                 index < 2                        ? style->series[0]
                 : style->theme == DPL_THEME_GREY ? style->series[3]
                                                  : style->axis);
  dpl_text_draw (cr, style, x, bottom + 0.3 * style->font_size, number,
                 (DplText){ 0.5, 0, DPL_SMALL_TEXT, .colour = &style->dim_text });
  if (percent >= 0.005 && dpl_text_measure (cr, style, 0, 0, value, how).width < 1.05 * pitch)
    dpl_text_draw (cr, style, x, top, value, how);
}

void
dpl_scree_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplResult *result, const DplCycle *cycle)
{
  if (!has_eigenvalues (cycle)) {
    dpl_text_draw_notice (cr, style, area,
                          !result->complete ? _ ("The scree plot appears when the analysis is done.")
                          : result->eigen_leads == 0
                              ? _ ("Eigenvalues need more leads than this recording has.")
                              : _ ("This beat has no eigenvalues, because it is not whole."));
    return;
  }

  g_autofree DplStack *stack = lay_out (style, area, result, cycle);
  DplRect plot = stack->plots[0];

  /* Room for the first bar's value. */
  plot.y += style->font_size / 2;
  plot.height -= style->font_size / 2;

  const DplScale scale = dpl_scale_fit (style, SMALLEST_PERCENT, 100, plot.height, TRUE);
  dpl_scale_draw (cr, style, &scale, plot);
  for (guint i = 0; i < DPL_N_EIGENVALUES; i++)
    draw_bar (cr, style, plot, &scale, i, cycle->eigen.percent[i]);
  dpl_stack_draw_text (cr, style, stack, _ ("Eigenvalue"));
}

double
dpl_scree_get_height (const DplStyle *style, double width, const DplResult *result, const DplCycle *cycle)
{
  g_autofree DplStack *stack =
      has_eigenvalues (cycle) ? lay_out (style, (DplRect){ .width = width }, result, cycle) : NULL;

  return stack != NULL ? stack->height : 6 * style->font_size;
}

void
dpl_scree_append_csv (GString *csv, const DplCycle *cycle)
{
  g_string_append (csv, "eigenvalue,share_percent,magnitude_mv2\n");
  for (guint i = 0; i < DPL_N_EIGENVALUES && has_eigenvalues (cycle); i++) {
    g_string_append_printf (csv, "%u,", i + 1);
    dpl_append_number (csv, cycle->eigen.percent[i], 4);
    g_string_append_c (csv, ',');
    dpl_append_number (csv, cycle->eigen.percent[i] / 100 * cycle->eigen.total_mv2, 7);
    g_string_append_c (csv, '\n');
  }
}
