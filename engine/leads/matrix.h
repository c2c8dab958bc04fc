/* Leads as weighted sums of other leads. */
#pragma once

#include "engine/leads/identities.h"

/* A plain value. Weights outside the two sets are 0. */
typedef struct {
  DplLeadSet inputs; /* independent of each other */
  DplLeadSet outputs;
  double weights[DPL_N_LEADS][DPL_N_LEADS]; /* by output, then input */
  double uncertainty[DPL_N_LEADS];          /* an output's expected RMS error over its RMS; NaN if not known */
} DplLeadMatrix;

/* A matrix from `inputs` with no outputs yet. */
void dpl_lead_matrix_init (DplLeadMatrix *matrix, DplLeadSet inputs);

/* Adds the outputs that follow from the inputs exactly. */
void dpl_lead_matrix_add_identities (DplLeadMatrix *matrix);

/* Adds the `wanted` outputs of `next`, whose inputs have to be outputs of `matrix`, replacing any that it has. */
void dpl_lead_matrix_chain (DplLeadMatrix *matrix, const DplLeadMatrix *next, DplLeadSet wanted);

/* Inverts, in place, the rows and columns of `leads` of a symmetric matrix. A lead that adds nothing to the others
 * is left out, with zeros; returns FALSE if there is one. */
gboolean dpl_lead_square_invert (double square[DPL_N_LEADS][DPL_N_LEADS], DplLeadSet leads);

/* How leads vary together. */
typedef struct {
  double of[DPL_N_LEADS][DPL_N_LEADS];
} DplLeadCovariance;

/* Adds the least-squares estimates of `outputs`. Returns FALSE if an input was a sum of the others, and was left
 * out. */
gboolean dpl_lead_matrix_regress (DplLeadMatrix *matrix, const DplLeadCovariance *covariance, DplLeadSet outputs);

/* The variance of the error in taking a weighted sum of `inputs` for `output`. */
double dpl_lead_covariance_get_error (const DplLeadCovariance *covariance, DplLeadSet inputs,
                                      const double weights[DPL_N_LEADS], DplLead output);

/* The inputs that `outputs` draw on. */
DplLeadSet dpl_lead_matrix_get_sources (const DplLeadMatrix *matrix, DplLeadSet outputs);
