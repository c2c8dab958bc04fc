/* Any lead from any sufficient set of leads.
 *
 * How the eight leads vary together is known from real recordings. X, Y and Z follow from them by Kors's matrix,
 * and the posterior and right-sided leads by the torso model, each with an error of its own. That gives the
 * covariance of all 22, and with it the least-squares estimate of those that are missing. */
#pragma once

#include "engine/leads/matrix.h"

/* The covariance of all 22 leads, to an arbitrary scale. */
void dpl_population_init (DplLeadCovariance *population);

/* Makes `matrix` give all 22 leads from `known`. Frank's leads are drawn on only if the rest do not suffice.
 * Returns FALSE, and leaves just the exact identities, if the leads do not see the heart from three directions. */
gboolean dpl_population_estimate (const DplLeadCovariance *population, DplLeadSet known, DplLeadMatrix *matrix);

/* Sets the error that says so. Returns FALSE. */
gboolean dpl_population_fail (DplLeadSet known, GError **error);
