/* The eigenvalues of V V' over one beat, P onset to T end, about the zero point. A research marker. */
#pragma once

#include "engine/recording/block.h"

#define DPL_N_EIGENVALUES 8

/* The marker is EV1 + EV2 below this share. */
#define DPL_EIGEN_MARKER_PERCENT 97.0

/* Largest first. All NaN if absent. */
typedef struct {
  float percent[DPL_N_EIGENVALUES];
  float total_mv2; /* their sum, per sample: an eigenvalue's magnitude is its share of this */
} DplEigen;

/* `leads` is zero-corrected. `factors`, unless NULL, receives the first three eigenvectors: 3 rows of n_leads.
 * Returns FALSE, with `eigen` absent, if `span` is not all in the block, or has a gap or no energy. */
gboolean dpl_eigen_find (const DplBlock *leads, DplSpan span, DplEigen *eigen, double *factors);

void dpl_eigen_set_absent (DplEigen *eigen);

/* EV1 + EV2. */
static inline double
dpl_eigen_get_marker (const DplEigen *eigen)
{
  return (double) eigen->percent[0] + eigen->percent[1];
}
