/* Fitting weights to examples. `examples` is an array of DplExample, and is not empty. */
#pragma once

#include "engine/training/example.h"

/* The least-squares matrix, on the factored moments. */
void dpl_fit_least_squares (const GPtrArray *examples, const DplTrainingPlan *plan, DplLeadMatrix *matrix);

/* Minimises the plan's objective over a part of the cycle with the Nelder-Mead simplex, starting from no weights at
 * all. Stops early if `cancellable` is cancelled. */
void dpl_fit_simplex (const GPtrArray *examples, const DplTrainingPlan *plan, guint part, GCancellable *cancellable,
                      DplLeadMatrix *matrix);

/* The matrix for the average shape, and how it changes with the shape. These are too many weights for the simplex,
 * so they come from ridge regression, reweighted to the same objective. */
void dpl_fit_adaptive (const GPtrArray *examples, const DplTrainingPlan *plan, DplLeadMatrix *matrix,
                       DplAdaptation *adaptation);
