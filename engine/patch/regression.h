/* Ridge regression of wired leads on the patches' terms, from sums of products that are kept beat by beat. */
#pragma once

#include "engine/patch/calibration.h"

typedef struct {
  double n_samples;
  double terms[DPL_MAX_TERMS][DPL_MAX_TERMS]; /* the lower triangle */
  double cross[DPL_N_LEADS][DPL_MAX_TERMS];   /* by row of the wired block */
  double energy[DPL_N_LEADS];
} DplProducts;

typedef struct {
  guint n_linear, n_terms, n_rows;
  double ridge;       /* as a share of the linear terms' mean energy */
  double phase_ridge; /* the same for the phase terms */
  double weights[DPL_N_LEADS][DPL_MAX_TERMS];
} DplRegression;

/* Sums over the samples of `span` that both blocks have, with the phase terms. */
void dpl_products_measure (DplProducts *products, const DplBlock *inputs, const DplBlock *wired, DplSpan span,
                           double epsilon_mv2);
void dpl_products_add (DplProducts *sum, const DplProducts *more);

/* Fills in the weights. */
void dpl_regression_solve (DplRegression *regression, const DplProducts *products);

/* The summed squared error of one row. */
double dpl_regression_get_error (const DplRegression *regression, const DplProducts *products, guint row);

/* Whether some linear term is all but a sum of the others. */
gboolean dpl_products_are_dependent (const DplProducts *products, guint n_linear);
