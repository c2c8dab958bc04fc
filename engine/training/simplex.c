#include "engine/training/fit.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_multimin.h>

/* The simplex moves along axes on which the inputs are uncorrelated, and a step of 1 is the output's whole size. */
#define FIRST_STEP 0.3
#define LAST_SIZE 1e-6
#define MOST_STEPS 20000
#define N_STARTS 2 /* a simplex can collapse short of the minimum, so it starts again from where it ended */

/* An axis with less of the power than this is a sum of the others. */
#define LEAST_SHARE 1e-7

/* Keeps the robust objective smooth where an example is fitted exactly. */
#define LEAST_ERROR 1e-6

/* The weighted mean of the examples' moments, each over its scale. */
static void
pool (const GPtrArray *examples, DplLeadSet inputs, DplLead output, guint part, DplLeadCovariance *pooled)
{
  const DplLeadSet leads = inputs | DPL_LEAD_BIT (output);
  DplLeadCovariance moments;

  *pooled = (DplLeadCovariance){ 0 };
  for (guint i = 0; i < examples->len; i++) {
    const DplExample *example = examples->pdata[i];
    const double weight = example->weight / dpl_example_get_scale (example, inputs, output);

    dpl_example_get_moments (example, DPL_MOMENTS_FACTORED, part, &moments);
    DPL_FOR_EACH_LEAD (a, leads)
      DPL_FOR_EACH_LEAD (b, leads)
        pooled->of[a][b] += weight * moments.of[a][b];
  }
}

void
dpl_fit_least_squares (const GPtrArray *examples, const DplTrainingPlan *plan, DplLeadMatrix *matrix)
{
  DplLeadCovariance pooled;

  dpl_lead_matrix_init (matrix, plan->inputs);
  DPL_FOR_EACH_LEAD (output, plan->outputs) {
    pool (examples, plan->inputs, output, DPL_WHOLE_CYCLE, &pooled);
    dpl_lead_matrix_regress (matrix, &pooled, DPL_LEAD_BIT (output));
  }
}

/* One output's error. */
typedef struct {
  DplObjective objective;
  guint n_inputs, n_axes;
  double axes[DPL_N_LEADS][DPL_N_LEADS]; /* by axis, then input */
  const GPtrArray *examples;
  double *forms; /* for each example, the lower triangle of the moments of the inputs and then the output */
} Problem;

static void
find_axes (Problem *problem, const DplLeadCovariance *pooled, DplLeadSet inputs, DplLead output)
{
  const guint n = problem->n_inputs;
  gsl_matrix *square = gsl_matrix_alloc (n, n), *vectors = gsl_matrix_alloc (n, n);
  gsl_vector *values = gsl_vector_alloc (n);
  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc (n);
  double *entry = square->data;

  DPL_FOR_EACH_LEAD (a, inputs)
    DPL_FOR_EACH_LEAD (b, inputs)
      *entry++ = pooled->of[a][b];
  gsl_eigen_symmv (square, values, vectors, workspace);
  for (guint axis = 0; axis < n; axis++) {
    if (!(values->data[axis] > LEAST_SHARE * gsl_vector_max (values)))
      continue;
    for (guint i = 0; i < n; i++)
      problem->axes[problem->n_axes][i] =
          gsl_matrix_get (vectors, i, axis) * sqrt (pooled->of[output][output] / values->data[axis]);
    problem->n_axes++;
  }
  gsl_eigen_symmv_free (workspace);
  gsl_vector_free (values);
  gsl_matrix_free (vectors);
  gsl_matrix_free (square);
}

static void
gather_forms (Problem *problem, DplLeadSet inputs, DplLead output, guint part)
{
  DplLead order[DPL_N_LEADS];
  DplLeadCovariance moments;
  guint n = 0;

  DPL_FOR_EACH_LEAD (input, inputs)
    order[n++] = input;
  order[n++] = output;

  double *form = problem->forms = g_new (double, (gsize) problem->examples->len *n *(n + 1) / 2);
  for (guint i = 0; i < problem->examples->len; i++) {
    const double scale = dpl_example_get_scale (problem->examples->pdata[i], inputs, output);

    dpl_example_get_moments (problem->examples->pdata[i], DPL_MOMENTS_FACTORED, part, &moments);
    for (guint a = 0; a < n; a++)
      for (guint b = 0; b <= a; b++)
        *form++ = (a == b ? 1 : 2) * moments.of[order[a]][order[b]] / scale;
  }
}

/* The inputs' weights at a point of the simplex, and then -1 for the output. */
static void
get_weights (const Problem *problem, const gsl_vector *point, double weights[DPL_N_LEADS])
{
  for (guint i = 0; i < problem->n_inputs; i++) {
    weights[i] = 0;
    for (guint axis = 0; axis < problem->n_axes; axis++)
      weights[i] += gsl_vector_get (point, axis) * problem->axes[axis][i];
  }
  weights[problem->n_inputs] = -1;
}

static double
get_cost (const gsl_vector *point, void *data)
{
  const Problem *problem = data;
  double weights[DPL_N_LEADS], products[DPL_N_LEADS * (DPL_N_LEADS + 1) / 2], cost = 0;
  guint n = 0;

  get_weights (problem, point, weights);
  for (guint a = 0; a <= problem->n_inputs; a++)
    for (guint b = 0; b <= a; b++)
      products[n++] = weights[a] * weights[b];
  for (guint i = 0; i < problem->examples->len; i++) {
    const double error = cblas_ddot ((int) n, products, 1, problem->forms + (gsize) i * n, 1);

    cost += ((const DplExample *) problem->examples->pdata[i])->weight *
            (problem->objective == DPL_OBJECTIVE_SQUARED ? error : sqrt (MAX (error, 0) + LEAST_ERROR));
  }
  return cost;
}

static void
minimise (Problem *problem, GCancellable *cancellable, double weights[DPL_N_LEADS])
{
  gsl_multimin_function function = { get_cost, problem->n_axes, problem };
  gsl_multimin_fminimizer *simplex =
      gsl_multimin_fminimizer_alloc (gsl_multimin_fminimizer_nmsimplex2, problem->n_axes);
  gsl_vector *point = gsl_vector_calloc (problem->n_axes), *steps = gsl_vector_alloc (problem->n_axes);

  gsl_vector_set_all (steps, FIRST_STEP);
  for (guint start = 0; start < N_STARTS; start++) {
    gsl_multimin_fminimizer_set (simplex, &function, point, steps);
    for (guint step = 0; step < MOST_STEPS && !g_cancellable_is_cancelled (cancellable); step++)
      if (gsl_multimin_fminimizer_iterate (simplex) != GSL_SUCCESS ||
          gsl_multimin_fminimizer_size (simplex) < LAST_SIZE)
        break;
    gsl_vector_memcpy (point, gsl_multimin_fminimizer_x (simplex));
    gsl_vector_scale (steps, 0.1);
  }
  get_weights (problem, point, weights);
  gsl_vector_free (steps);
  gsl_vector_free (point);
  gsl_multimin_fminimizer_free (simplex);
}

void
dpl_fit_simplex (const GPtrArray *examples, const DplTrainingPlan *plan, guint part, GCancellable *cancellable,
                 DplLeadMatrix *matrix)
{
  dpl_lead_matrix_init (matrix, plan->inputs);
  matrix->outputs = plan->outputs;
  DPL_FOR_EACH_LEAD (output, plan->outputs) {
    Problem problem = { plan->objective, dpl_leads_count (plan->inputs), .examples = examples };
    double weights[DPL_N_LEADS] = { 0 }, *weight = weights;
    DplLeadCovariance pooled;

    if (g_cancellable_is_cancelled (cancellable))
      return;
    pool (examples, plan->inputs, output, part, &pooled);
    find_axes (&problem, &pooled, plan->inputs, output);
    gather_forms (&problem, plan->inputs, output, part);
    if (problem.n_axes > 0)
      minimise (&problem, cancellable, weights);
    g_free (problem.forms);
    DPL_FOR_EACH_LEAD (input, plan->inputs)
      matrix->weights[output][input] = *weight++;
  }
}
