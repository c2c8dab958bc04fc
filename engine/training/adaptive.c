#include "engine/training/fit.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_statistics_double.h>

#define N_FEATURES (1 + DPL_SHAPE_TERMS) /* a constant first */
#define N_WEIGHTS (N_FEATURES * DPL_SHAPE_LEADS)
#define N_ROUNDS 4

/* The ridge is as if this many more patients had shown that shape makes no difference. */
#define RIDGE_PATIENTS 30.0
#define LEAST_SPREAD 1e-3
#define LEAST_ERROR 1e-3

static void
find_spreads (const GPtrArray *examples, DplAdaptation *adaptation)
{
  g_autofree double *values = g_new (double, examples->len);

  for (guint term = 0; term < DPL_SHAPE_TERMS; term++) {
    gsize n = 0;

    for (guint i = 0; i < examples->len; i++)
      if (((const DplExample *) examples->pdata[i])->has_shape)
        values[n++] = ((const DplExample *) examples->pdata[i])->shape[term];
    adaptation->means[term] = gsl_stats_mean (values, 1, n);
    adaptation->spreads[term] = n > 1 ? MAX (gsl_stats_sd (values, 1, n), LEAST_SPREAD) : 1;
  }
}

/* The normal equations of one output. */
typedef struct {
  const DplTrainingPlan *plan;
  const DplAdaptation *adaptation;
  DplLead inputs[DPL_SHAPE_LEADS], output;
  double weights[N_WEIGHTS]; /* so far, by feature then input */
  double square[N_WEIGHTS][N_WEIGHTS], right[N_WEIGHTS], n_patients;
} Equations;

static void
add_example (Equations *equations, const DplExample *example)
{
  const double scale = dpl_example_get_scale (example, equations->plan->inputs, equations->output);
  const DplLead *inputs = equations->inputs;
  double features[N_FEATURES] = { 1 }, own[DPL_N_LEADS] = { 0 }, weight = example->weight / scale;
  DplLeadCovariance moments;

  dpl_example_get_moments (example, DPL_MOMENTS_FACTORED, DPL_WHOLE_CYCLE, &moments);
  for (guint term = 0; example->has_shape && term < DPL_SHAPE_TERMS; term++)
    features[1 + term] = dpl_adaptation_standardise (equations->adaptation, term, example->shape[term]);
  for (guint a = 0; a < N_WEIGHTS; a++)
    own[inputs[a % DPL_SHAPE_LEADS]] += features[a / DPL_SHAPE_LEADS] * equations->weights[a];
  if (equations->plan->objective == DPL_OBJECTIVE_ROBUST)
    weight /=
        sqrt (dpl_lead_covariance_get_error (&moments, equations->plan->inputs, own, equations->output) / scale +
              LEAST_ERROR);
  for (guint a = 0; a < N_WEIGHTS; a++) {
    const double *row = moments.of[inputs[a % DPL_SHAPE_LEADS]], factor = weight * features[a / DPL_SHAPE_LEADS];

    equations->right[a] += factor * row[equations->output];
    for (guint b = 0; b < N_WEIGHTS; b++)
      equations->square[a][b] += factor * features[b / DPL_SHAPE_LEADS] * row[inputs[b % DPL_SHAPE_LEADS]];
  }
  equations->n_patients += example->weight;
}

static void
solve (Equations *equations)
{
  gsl_matrix_view square = gsl_matrix_view_array (equations->square[0], N_WEIGHTS, N_WEIGHTS);
  gsl_vector_view right = gsl_vector_view_array (equations->right, N_WEIGHTS);
  gsl_vector_view weights = gsl_vector_view_array (equations->weights, N_WEIGHTS);
  gsl_permutation *order = gsl_permutation_alloc (N_WEIGHTS);

  for (guint a = DPL_SHAPE_LEADS; a < N_WEIGHTS; a++)
    for (guint i = 0; i < DPL_SHAPE_LEADS; i++)
      equations->square[a][a - a % DPL_SHAPE_LEADS + i] +=
          RIDGE_PATIENTS / equations->n_patients * equations->square[a % DPL_SHAPE_LEADS][i];
  gsl_linalg_mcholesky_decomp (&square.matrix, order, NULL);
  gsl_linalg_mcholesky_solve (&square.matrix, order, &right.vector, &weights.vector);
  gsl_permutation_free (order);
  gsl_matrix_set_zero (&square.matrix);
  gsl_vector_set_zero (&right.vector);
  equations->n_patients = 0;
}

void
dpl_fit_adaptive (const GPtrArray *examples, const DplTrainingPlan *plan, DplLeadMatrix *matrix,
                  DplAdaptation *adaptation)
{
  g_return_if_fail (dpl_leads_count (plan->inputs) == DPL_SHAPE_LEADS);

  dpl_lead_matrix_init (matrix, plan->inputs);
  matrix->outputs = plan->outputs;
  find_spreads (examples, adaptation);
  DPL_FOR_EACH_LEAD (output, plan->outputs) {
    Equations equations = { plan, adaptation, .output = output };
    guint n = 0;

    DPL_FOR_EACH_LEAD (input, plan->inputs)
      equations.inputs[n++] = input;
    for (guint round = 0; round < N_ROUNDS; round++) {
      for (guint i = 0; i < examples->len; i++)
        add_example (&equations, examples->pdata[i]);
      solve (&equations);
    }
    for (guint i = 0; i < DPL_SHAPE_LEADS; i++) {
      matrix->weights[output][equations.inputs[i]] = equations.weights[i];
      for (guint term = 0; term < DPL_SHAPE_TERMS; term++)
        adaptation->weights[term][output][i] = equations.weights[(1 + term) * DPL_SHAPE_LEADS + i];
    }
  }
}
