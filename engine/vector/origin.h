/* One beat's zero point: the rest-ball search placed by the beat's boundaries, or the T-P segment. */
#pragma once

#include "engine/beats/beat.h"
#include "engine/vector/cycle.h"
#include "engine/vector/rest.h"

typedef enum {
  DPL_ZERO_REST, /* the rest ball's centre */
  DPL_ZERO_TP,   /* the T-P segment */
} DplZeroMethod;

typedef struct {
  DplZeroMethod method;
  DplRestSearch search;
  gboolean from_p_peak;
} DplOriginSearch;

/* What was not found is NaN. */
typedef struct {
  DplRestBall ball;
  gboolean true_rest;
  double zero_s;                /* the middle of the stretch that the zero was taken from */
  float zero_mv[DPL_MAX_LEADS]; /* by input */
} DplBeatOrigin;

/* `inputs` is a block of the montage's inputs about the beat. The search is in X, Y, Z where the montage has them,
 * and else in all the inputs. `earlier_t_end_s`, which may be NaN, bounds the T-P segment. */
void dpl_beat_origin_find (const DplMontage *montage, const DplBlock *inputs, const DplBeat *beat,
                           double earlier_t_end_s, const DplOriginSearch *how, DplBeatOrigin *origin);
