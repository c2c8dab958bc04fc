#include "engine/leads/matrix.h"

#include <math.h>
#include <string.h>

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
