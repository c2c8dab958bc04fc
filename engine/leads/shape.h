/* The shape of three leads' loops, and the matrix that adapts to it.
 *
 * How a heart lies in the chest changes both the loops that three leads see and the way the other leads follow from
 * them. So each weight of the matrix is a linear function of a few measures of the loops. These depend on neither
 * the signal's scale nor its sampling rate. */
#pragma once

#include "engine/leads/matrix.h"
#include "engine/recording/block.h"

#define DPL_SHAPE_LEADS 3

/* Five for the leads' covariance, five for that of their slopes, and the area swept in each of three planes. */
#define DPL_SHAPE_TERMS 13

/* A shape is measured on stretches this long, filtered to this band. */
#define DPL_SHAPE_STRETCH_S 10.0
#define DPL_SHAPE_FILTER ((DplFilter){ .highpass_hz = 0.5, .lowpass_hz = 40 })

/* Measures the first three leads of a filtered block. Returns FALSE if it is too short, or flat. */
gboolean dpl_shape_measure (const DplBlock *leads, double terms[DPL_SHAPE_TERMS]);

typedef struct {
  double means[DPL_SHAPE_TERMS], spreads[DPL_SHAPE_TERMS];       /* over the training set */
  double weights[DPL_SHAPE_TERMS][DPL_N_LEADS][DPL_SHAPE_LEADS]; /* for each spread, by output then input */
} DplAdaptation;

/* A term in spreads from its mean, and no further out than the training set reaches. */
double dpl_adaptation_standardise (const DplAdaptation *adaptation, guint term, double value);

/* Moves the weights of a matrix with three inputs to suit a shape. */
void dpl_adaptation_apply (const DplAdaptation *adaptation, const double terms[DPL_SHAPE_TERMS],
                           DplLeadMatrix *matrix);

/* Spreads up to `most` stretches evenly over `whole`, and returns how many. */
guint dpl_shape_plan_stretches (DplSpan whole, double rate_hz, guint most, DplSpan *stretches);
