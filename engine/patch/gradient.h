/* Local-gradient electrodes (ES 2 699 832): the size and direction of each one's gradient, and a lead between two
 * of them estimated with no calibration. */
#pragma once

#include "engine/patch/patches.h"

/* For a lead from electrode R, the negative, to electrode A. */
typedef enum {
  DPL_GRADIENT_LENGTH,             /* |A| - |R| */
  DPL_GRADIENT_LENGTH_OF_INTEGRAL, /* |integral of A| - |integral of R| */
  DPL_GRADIENT_INTEGRAL_OF_LENGTH,
  DPL_GRADIENT_COMPONENTS, /* (Ax - Rx) + (Ay - Ry), over the gain */
  DPL_GRADIENT_COMPONENT_INTEGRALS,
  DPL_GRADIENT_COMPONENT_AVERAGES,
  DPL_GRADIENT_LENGTH_BLEND, /* K instant + (1 - K) integrated */
  DPL_GRADIENT_COMPONENT_BLEND,
  DPL_N_GRADIENT_METHODS,
} DplGradientMethod;

#define DPL_BLEND_VARYING (-1.0)

typedef struct {
  double gain;
  double leak_s;    /* integrals forget with this time constant, and are divided by it, so they stay in mV */
  double average_s; /* the moving average's width */
  double blend;     /* K, from 0 to 1; or DPL_BLEND_VARYING, for near 1 in fast waves and near 0 in slow ones */
} DplGradientOptions;

#define DPL_GRADIENT_DEFAULT ((DplGradientOptions){ .gain = 1, .leak_s = 0.04, .average_s = 0.02, .blend = 0.5 })

/* "length", "component-blend": untranslated, as flags and tables have it. */
const char *dpl_gradient_get_key (DplGradientMethod method);

/* Translated. */
const char *dpl_gradient_get_title (DplGradientMethod method);

/* `inputs` holds x and y of each electrode, band-passed. Each writes inputs->length samples. The direction is in
 * degrees from x towards y. */
void dpl_gradient_get_size (const DplBlock *inputs, guint electrode, float *mv);
void dpl_gradient_get_direction (const DplBlock *inputs, guint electrode, float *degrees);
void dpl_gradient_estimate (const DplBlock *inputs, guint a, guint r, DplGradientMethod method,
                            const DplGradientOptions *options, float *mv);

typedef struct {
  DplGradientMethod method;
  double r; /* negative if the estimate is upside down; NaN if it is flat */
} DplGradientRank;

/* Every method's correlation with a wired lead, the largest in size first. */
void dpl_gradient_rank (const DplBlock *inputs, guint a, guint r, const DplGradientOptions *options,
                        const float *wired, DplGradientRank ranks[DPL_N_GRADIENT_METHODS]);

/* Those outputs as a recording that follows `recording` row for row. Add channels, then dpl_recording_finish(). */
DplRecording *dpl_gradients_new (DplRecording *recording, const DplPatches *electrodes,
                                 const DplGradientOptions *options, GError **error);

/* NAME_size and NAME_direction. */
void dpl_gradients_add_vector (DplRecording *gradients, guint electrode);
void dpl_gradients_add_lead (DplRecording *gradients, const char *name, guint a, guint r, DplGradientMethod method);
