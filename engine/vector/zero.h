/* Subtracting successive zero points from a signal. */
#pragma once

#include "engine/recording/block.h"

typedef enum {
  DPL_SUBTRACT_SPLINE,  /* a cubic through them, each piece set by the four nearest points */
  DPL_SUBTRACT_LINE,    /* straight lines between them */
  DPL_SUBTRACT_BEAT,    /* each beat's own, from before its P wave */
  DPL_SUBTRACT_AVERAGE, /* the same, averaged over nine beats */
} DplSubtraction;

/* How many points to each side of a sample can change it. */
#define DPL_ZERO_REACH 5

typedef struct {
  guint n_leads;
  GArray *times_s; /* of double, rising */
  GArray *mv;      /* of float, n_leads for each time */
} DplZeroPoints;

DplZeroPoints *dpl_zero_points_new (guint n_leads);
void dpl_zero_points_free (DplZeroPoints *points);

/* A point that is not later than the last is passed over. */
void dpl_zero_points_add (DplZeroPoints *points, double time_s, const float *mv);

/* Before the first point and after the last, that point is subtracted. With no points nothing is. */
void dpl_zero_points_subtract (const DplZeroPoints *points, DplSubtraction how, DplBlock *block);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplZeroPoints, dpl_zero_points_free)
