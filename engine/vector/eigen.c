#include "engine/vector/eigen.h"

#include "engine/base/simd.h"
#include "engine/recording/lead.h"

#include <gsl/gsl_eigen.h>
#include <gsl/gsl_sort_vector.h>

#define TOGETHER 4 /* columns that are multiplied by a row at once */
#define N_FACTORS 3

/* V V', for the `length` samples of each lead from `offset` on. */
DPL_KERNEL (multiply_leads, (const DplBlock *leads, gint64 offset, gsize length, double *products),
            (leads, offset, length, products))
{
  const guint n = leads->n_leads;
  const gsize whole = length - length % DPL_LANES;

  for (guint row = 0; row < n; row++) {
    for (guint first = 0; first <= row; first += TOGETHER) {
      const float *mv = dpl_block_lead (leads, row) + offset, *others[TOGETHER];
      DplVec sums[TOGETHER] = { 0 };

      for (guint k = 0; k < TOGETHER; k++)
        others[k] = dpl_block_lead (leads, MIN (first + k, row)) + offset;
      for (gsize i = 0; i < whole; i += DPL_LANES) {
#pragma GCC unroll 4
        for (guint k = 0; k < TOGETHER; k++)
          sums[k] += dpl_vec_load (mv + i) * dpl_vec_load (others[k] + i);
      }

#pragma GCC unroll 4
      for (guint k = 0; k < TOGETHER; k++) {
        const guint column = MIN (first + k, row);
        double sum = dpl_vec_sum (sums[k]);

        for (gsize i = whole; i < length; i++)
          sum += (double) mv[i] * others[k][i];
        products[row * n + column] = products[column * n + row] = sum;
      }
    }
  }
}

void
dpl_eigen_set_absent (DplEigen *eigen)
{
  for (guint i = 0; i < DPL_N_EIGENVALUES; i++)
    eigen->percent[i] = NAN;
  eigen->total_mv2 = NAN;
}

static void
diagonalise (double *products, gsize n, double *values, double *factors)
{
  double vectors[DPL_MAX_LEADS * DPL_MAX_LEADS];
  gsl_matrix_view matrix = gsl_matrix_view_array (products, n, n), columns = gsl_matrix_view_array (vectors, n, n);
  gsl_vector_view diagonal = gsl_vector_view_array (values, n);

  if (factors == NULL) {
    gsl_eigen_symm_workspace *workspace = gsl_eigen_symm_alloc (n);

    gsl_eigen_symm (&matrix.matrix, &diagonal.vector, workspace);
    gsl_eigen_symm_free (workspace);
    gsl_sort_vector (&diagonal.vector);
    gsl_vector_reverse (&diagonal.vector);
    return;
  }

  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc (n);
  gsl_eigen_symmv (&matrix.matrix, &diagonal.vector, &columns.matrix, workspace);
  gsl_eigen_symmv_free (workspace);
  gsl_eigen_symmv_sort (&diagonal.vector, &columns.matrix, GSL_EIGEN_SORT_VAL_DESC);
  for (gsize factor = 0; factor < N_FACTORS; factor++)
    for (gsize lead = 0; lead < n; lead++)
      factors[factor * n + lead] = factor < n ? vectors[lead * n + factor] : 0;
}

gboolean
dpl_eigen_find (const DplBlock *leads, DplSpan span, DplEigen *eigen, double *factors)
{
  const guint n = leads->n_leads;
  const gsize length = (gsize) dpl_span_length (span);
  double products[DPL_MAX_LEADS * DPL_MAX_LEADS], values[DPL_MAX_LEADS], total = 0;

  dpl_eigen_set_absent (eigen);
  g_return_val_if_fail (n > 0 && n <= DPL_MAX_LEADS, FALSE);
  if (length == 0 || span.start < leads->span.start || span.end > leads->span.end)
    return FALSE;

  multiply_leads (leads, span.start - leads->span.start, length, products);
  for (guint row = 0; row < n; row++)
    total += products[row * n + row];
  if (!isfinite (total) || total <= 0)
    return FALSE;

  diagonalise (products, n, values, factors);
  for (guint i = 0; i < DPL_N_EIGENVALUES; i++)
    eigen->percent[i] = i < n ? (float) (100 * fmax (values[i], 0) / total) : 0;
  eigen->total_mv2 = (float) (total / (double) length);
  return TRUE;
}
