#include "engine/leads/matrix.h"

#include <math.h>
#include <string.h>

/* A lead with less of its variance new than this is a sum of the others, to within rounding. */
#define LEAST_NEW_SHARE 1e-7

/* A smaller weight is rounding error, and would spread its lead's gaps for nothing. */
#define LEAST_WEIGHT 1e-9

void
dpl_lead_matrix_init (DplLeadMatrix *matrix, DplLeadSet inputs)
{
  *matrix = (DplLeadMatrix){ .inputs = dpl_leads_get_independent (inputs) };
  for (guint lead = 0; lead < DPL_N_LEADS; lead++)
    matrix->uncertainty[lead] = NAN;
}

void
dpl_lead_matrix_add_identities (DplLeadMatrix *matrix)
{
  const DplLeadSet implied = dpl_leads_get_implied (matrix->inputs);

  DPL_FOR_EACH_LEAD (lead, implied) {
    dpl_lead_express (lead, matrix->inputs, matrix->weights[lead]);
    matrix->uncertainty[lead] = 0;
  }
  matrix->outputs |= implied;
}

void
dpl_lead_matrix_chain (DplLeadMatrix *matrix, const DplLeadMatrix *next, DplLeadSet wanted)
{
  g_return_if_fail ((next->inputs & ~matrix->outputs) == 0);

  const DplLeadMatrix first = *matrix;

  DPL_FOR_EACH_LEAD (output, next->outputs & wanted) {
    memset (matrix->weights[output], 0, sizeof matrix->weights[output]);
    DPL_FOR_EACH_LEAD (middle, next->inputs)
      for (guint input = 0; input < DPL_N_LEADS; input++)
        matrix->weights[output][input] += next->weights[output][middle] * first.weights[middle][input];
    matrix->uncertainty[output] = next->uncertainty[output];
    matrix->outputs |= DPL_LEAD_BIT (output);
  }
}

/* By sweeping: each pivot is the part of a lead's variance that the earlier leads leave unexplained. */
gboolean
dpl_lead_square_invert (double square[DPL_N_LEADS][DPL_N_LEADS], DplLeadSet leads)
{
  double variances[DPL_N_LEADS] = { 0 };
  gboolean independent = TRUE;

  DPL_FOR_EACH_LEAD (lead, leads)
    variances[lead] = square[lead][lead];
  DPL_FOR_EACH_LEAD (pivot, leads) {
    const gboolean adds = square[pivot][pivot] > LEAST_NEW_SHARE * variances[pivot] && variances[pivot] > 0;
    const double scale = adds ? 1 / square[pivot][pivot] : 0;

    independent &= adds;
    square[pivot][pivot] = 1;
    DPL_FOR_EACH_LEAD (column, leads)
      square[pivot][column] *= scale;
    DPL_FOR_EACH_LEAD (row, leads & ~DPL_LEAD_BIT (pivot)) {
      const double factor = square[row][pivot];

      square[row][pivot] = 0;
      DPL_FOR_EACH_LEAD (column, leads)
        square[row][column] -= factor * square[pivot][column];
    }
  }
  return independent;
}

gboolean
dpl_lead_matrix_regress (DplLeadMatrix *matrix, const DplLeadCovariance *covariance, DplLeadSet outputs)
{
  DplLeadCovariance inverse = *covariance;
  const gboolean independent = dpl_lead_square_invert (inverse.of, matrix->inputs);

  DPL_FOR_EACH_LEAD (output, outputs) {
    double *weights = memset (matrix->weights[output], 0, sizeof matrix->weights[output]);

    DPL_FOR_EACH_LEAD (input, matrix->inputs) {
      DPL_FOR_EACH_LEAD (other, matrix->inputs)
        weights[input] += inverse.of[input][other] * covariance->of[other][output];
      if (fabs (weights[input]) < LEAST_WEIGHT)
        weights[input] = 0;
    }
    matrix->uncertainty[output] =
        sqrt (dpl_lead_covariance_get_error (covariance, matrix->inputs, weights, output) /
              covariance->of[output][output]);
  }
  matrix->outputs |= outputs;
  return independent;
}

double
dpl_lead_covariance_get_error (const DplLeadCovariance *covariance, DplLeadSet inputs,
                               const double weights[DPL_N_LEADS], DplLead output)
{
  double error = covariance->of[output][output];

  DPL_FOR_EACH_LEAD (a, inputs) {
    double along = -2 * covariance->of[a][output];

    DPL_FOR_EACH_LEAD (b, inputs)
      along += covariance->of[a][b] * weights[b];
    error += weights[a] * along;
  }
  return MAX (error, 0);
}

DplLeadSet
dpl_lead_matrix_get_sources (const DplLeadMatrix *matrix, DplLeadSet outputs)
{
  DplLeadSet sources = 0;

  DPL_FOR_EACH_LEAD (output, outputs & matrix->outputs)
    DPL_FOR_EACH_LEAD (input, matrix->inputs)
      sources |= matrix->weights[output][input] != 0 ? DPL_LEAD_BIT (input) : 0;
  return sources;
}
