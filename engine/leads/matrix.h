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
