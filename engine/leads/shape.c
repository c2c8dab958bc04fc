#include "engine/leads/shape.h"

#include <gsl/gsl_eigen.h>

#define SLOPE_S 0.01     /* slopes are taken over this time, and twice in it */
#define SHORTEST_S 0.3   /* a QRS complex and a T wave */
#define LEAST_SHARE 1e-4 /* of the power, in the weakest direction: below this is noise */
#define MOST_SPREADS 2.5

static const guint planes[3][2] = { { 0, 1 }, { 0, 2 }, { 1, 2 } };

static double
get_trace (double square[3][3])
{
  return square[0][0] + square[1][1] + square[2][2];
}

/* The five free entries of the matrix logarithm, less its trace: shape without size. Overwrites `covariance`. */
static void
describe_covariance (double covariance[3][3], double terms[5])
{
  const double least = LEAST_SHARE * get_trace (covariance);
  double values[3], vectors[3][3], logarithm[3][3] = { 0 };
  gsl_matrix_view square = gsl_matrix_view_array (covariance[0], 3, 3),
                  axes = gsl_matrix_view_array (vectors[0], 3, 3);
  gsl_vector_view sizes = gsl_vector_view_array (values, 3);
  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc (3);

  gsl_eigen_symmv (&square.matrix, &sizes.vector, &axes.matrix, workspace);
  gsl_eigen_symmv_free (workspace);
  for (guint k = 0; k < 3; k++)
    for (guint i = 0; i < 3; i++)
      for (guint j = 0; j < 3; j++)
        logarithm[i][j] += vectors[i][k] * log (MAX (values[k], least)) * vectors[j][k];
  for (guint i = 0; i < 2; i++)
    terms[i] = logarithm[i][i] - get_trace (logarithm) / 3;
  for (guint i = 0; i < 3; i++)
    terms[2 + i] = logarithm[planes[i][0]][planes[i][1]];
}

gboolean
dpl_shape_measure (const DplBlock *leads, double terms[DPL_SHAPE_TERMS])
{
  g_return_val_if_fail (leads->n_leads >= DPL_SHAPE_LEADS, FALSE);

  const gsize lag = (gsize) MAX (lround (SLOPE_S * leads->rate_hz), 1), stride = MAX (lag / 2, 1);
  double sums[3] = { 0 }, levels[3][3] = { 0 }, slopes[3][3] = { 0 }, swept[3][3] = { 0 }, n = 0;

  for (gsize at = 0; at + lag < leads->length; at += stride) {
    double level[3], slope[3];

    for (guint i = 0; i < 3; i++) {
      level[i] = dpl_block_lead (leads, i)[at];
      slope[i] = dpl_block_lead (leads, i)[at + lag] - level[i];
    }
    if (!isfinite (slope[0] + slope[1] + slope[2]))
      continue;
    n++;
    for (guint i = 0; i < 3; i++) {
      sums[i] += level[i];
      for (guint j = 0; j < 3; j++) {
        levels[i][j] += level[i] * level[j];
        slopes[i][j] += slope[i] * slope[j];
        swept[i][j] += level[i] * slope[j];
      }
    }
  }
  if (n * (double) stride < SHORTEST_S * leads->rate_hz)
    return FALSE;
  for (guint i = 0; i < 3; i++)
    for (guint j = 0; j < 3; j++)
      levels[i][j] -= sums[i] * sums[j] / n;
  for (guint i = 0; i < 3; i++)
    if (!(levels[i][i] > LEAST_SHARE * get_trace (levels) && slopes[i][i] > 0))
      return FALSE;
  for (guint i = 0; i < 3; i++)
    terms[10 + i] = (swept[planes[i][0]][planes[i][1]] - swept[planes[i][1]][planes[i][0]]) /
                    sqrt (get_trace (levels) * get_trace (slopes));
  describe_covariance (levels, terms);
  describe_covariance (slopes, terms + 5);
  return TRUE;
}

double
dpl_adaptation_standardise (const DplAdaptation *adaptation, guint term, double value)
{
  const double spreads = (value - adaptation->means[term]) / adaptation->spreads[term];

  return isfinite (spreads) ? CLAMP (spreads, -MOST_SPREADS, MOST_SPREADS) : 0;
}

void
dpl_adaptation_apply (const DplAdaptation *adaptation, const double terms[DPL_SHAPE_TERMS], DplLeadMatrix *matrix)
{
  g_return_if_fail (dpl_leads_count (matrix->inputs) == DPL_SHAPE_LEADS);

  for (guint term = 0; term < DPL_SHAPE_TERMS; term++) {
    const double spreads = dpl_adaptation_standardise (adaptation, term, terms[term]);

    DPL_FOR_EACH_LEAD (output, matrix->outputs) {
      const double *weight = adaptation->weights[term][output];

      DPL_FOR_EACH_LEAD (input, matrix->inputs)
        matrix->weights[output][input] += spreads * *weight++;
    }
  }
}

guint
dpl_shape_plan_stretches (DplSpan whole, double rate_hz, guint most, DplSpan *stretches)
{
  const gint64 total = dpl_span_length (whole), length = MAX (llround (DPL_SHAPE_STRETCH_S * rate_hz), 1);
  const guint n = (guint) CLAMP ((total + length / 2) / length, 1, (gint64) most);
  const gint64 share = total / n, used = MIN (share, length + length / 2);

  for (guint i = 0; i < n; i++) {
    const gint64 start = whole.start + i * share + (share - used) / 2;

    stretches[i] = (DplSpan){ start, start + used };
  }
  return n;
}
