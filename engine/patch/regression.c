#include "engine/patch/regression.h"

#include <gsl/gsl_linalg.h>
#include <string.h>

/* Samples any closer add time and no knowledge. */
#define FASTEST_HZ 500.0
/* The share of a term's energy that the others leave unexplained, under which it is rounding. */
#define DEPENDENT_SHARE 1e-5

void
dpl_products_measure (DplProducts *products, const DplBlock *inputs, const DplBlock *wired, DplSpan span,
                      double epsilon_mv2)
{
  const guint n_terms = dpl_terms_count (inputs->n_leads / 2, TRUE);
  const gint64 step = (gint64) fmax (inputs->rate_hz / FASTEST_HZ, 1);
  double terms[DPL_MAX_TERMS], mv[DPL_N_LEADS];

  memset (products, 0, sizeof *products);
  for (gint64 i = span.start - inputs->span.start; i < span.end - inputs->span.start; i += step) {
    gboolean present = dpl_terms_compute (inputs, (gsize) i, TRUE, epsilon_mv2, terms);

    for (guint row = 0; present && row < wired->n_leads; row++)
      present = isfinite (mv[row] = dpl_block_lead (wired, row)[i]);
    if (!present)
      continue;
    products->n_samples++;
    for (guint a = 0; a < n_terms; a++)
      for (guint b = 0; b <= a; b++)
        products->terms[a][b] += terms[a] * terms[b];
    for (guint row = 0; row < wired->n_leads; row++) {
      products->energy[row] += mv[row] * mv[row];
      for (guint a = 0; a < n_terms; a++)
        products->cross[row][a] += mv[row] * terms[a];
    }
  }
}

void
dpl_products_add (DplProducts *sum, const DplProducts *more)
{
  sum->n_samples += more->n_samples;
  for (guint a = 0; a < DPL_MAX_TERMS; a++)
    for (guint b = 0; b <= a; b++)
      sum->terms[a][b] += more->terms[a][b];
  for (guint row = 0; row < DPL_N_LEADS; row++) {
    sum->energy[row] += more->energy[row];
    for (guint a = 0; a < DPL_MAX_TERMS; a++)
      sum->cross[row][a] += more->cross[row][a];
  }
}

/* The Cholesky factor of the first `n` terms' products, with the ridges on the diagonal, which make it exist. */
static gsl_matrix *
factorise (const DplProducts *products, guint n_linear, guint n, double ridge, double phase_ridge)
{
  gsl_matrix *square = gsl_matrix_calloc (n, n);
  double mean = G_MINFLOAT;

  for (guint a = 0; a < n_linear; a++)
    mean += products->terms[a][a] / n_linear;
  for (guint a = 0; a < n; a++) {
    memcpy (gsl_matrix_ptr (square, a, 0), products->terms[a], (a + 1) * sizeof (double));
    *gsl_matrix_ptr (square, a, a) += mean * (a < n_linear ? ridge : phase_ridge);
  }
  gsl_linalg_cholesky_decomp1 (square);
  return square;
}

void
dpl_regression_solve (DplRegression *regression, const DplProducts *products)
{
  gsl_matrix *factor =
      factorise (products, regression->n_linear, regression->n_terms, regression->ridge, regression->phase_ridge);

  for (guint row = 0; row < regression->n_rows; row++) {
    const gsl_vector_const_view cross = gsl_vector_const_view_array (products->cross[row], regression->n_terms);
    gsl_vector_view weights = gsl_vector_view_array (regression->weights[row], regression->n_terms);

    gsl_linalg_cholesky_solve (factor, &cross.vector, &weights.vector);
  }
  gsl_matrix_free (factor);
}

double
dpl_regression_get_error (const DplRegression *regression, const DplProducts *products, guint row)
{
  const double *weights = regression->weights[row];
  double error = products->energy[row];

  for (guint a = 0; a < regression->n_terms; a++) {
    double sum = weights[a] * products->terms[a][a] - 2 * products->cross[row][a];

    for (guint b = 0; b < a; b++)
      sum += 2 * weights[b] * products->terms[a][b];
    error += weights[a] * sum;
  }
  return fmax (error, 0);
}

gboolean
dpl_products_are_dependent (const DplProducts *products, guint n_linear)
{
  gsl_matrix *factor = factorise (products, n_linear, n_linear, 1e-10, 0);
  gboolean dependent = FALSE;

  for (guint a = 0; a < n_linear; a++)
    dependent |= products->terms[a][a] == 0 ||
                 pow (gsl_matrix_get (factor, a, a), 2) < DEPENDENT_SHARE * products->terms[a][a];
  gsl_matrix_free (factor);
  return dependent;
}
