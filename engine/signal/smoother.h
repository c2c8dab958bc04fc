/* A zero-phase low-pass filter whose cost does not depend on how low its cut-off is.
 *
 * Samples are averaged in cells, on a grid tied to the recording's sample numbers; the cells are filtered, and the
 * result is interpolated. Each stretch between gaps is filtered by itself. */
#pragma once

#include "engine/recording/block.h"

typedef struct {
  gsize cell;  /* samples: 1, or whole vectors */
  gsize reach; /* cells to each side */
  float *taps;
} DplSmoother;

typedef enum {
  DPL_SMOOTH_KEEP,   /* a low-pass filter */
  DPL_SMOOTH_REMOVE, /* a high-pass filter */
} DplSmoothing;

/* The gain is 1/2 at `cutoff_hz`. A longer `reach_s` makes the edge sharper. */
DplSmoother dpl_smoother_make (double cutoff_hz, double reach_s, double rate_hz);
void dpl_smoother_clear (DplSmoother *smoother);

/* How many samples to each side can change a sample. */
gint64 dpl_smoother_get_reach (double cutoff_hz, double reach_s, double rate_hz);

/* Filters in place `mv`, which holds the samples of `span`. */
void dpl_smoother_apply (const DplSmoother *smoother, DplSmoothing smoothing, float *mv, DplSpan span);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DplSmoother, dpl_smoother_clear)
