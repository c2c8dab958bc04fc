/* Fitting a calibration to a recording of patches beside wired leads.
 *
 * Beats with artefacts are left out. The last quarter of the others is set aside for the scores. The first three
 * quarters choose the model, by cross-validation, and give its weights. */
#pragma once

#include "engine/base/job.h"
#include "engine/patch/calibration.h"

#define DPL_FIT_SHORTEST_S 6.0
#define DPL_FIT_LONGEST_S 120.0

typedef enum {
  DPL_MODEL_BEST,
  DPL_MODEL_LINEAR,
  DPL_MODEL_PHASE,
} DplModelChoice;

typedef struct {
  DplPatches patches;
  DplLeadSet leads;
  gboolean left_leg; /* as in dpl_wired_new() */
  DplModelChoice model;
  DplPeriod period; /* an end of 0 is the recording's; only the first DPL_FIT_LONGEST_S count */
} DplFitOptions;

/* A flat patch or lead, or a patch that is there twice, is left out with a warning. A poor fit is still a
 * calibration. `warnings` and `job` may be NULL. */
DplCalibration *dpl_calibration_fit (DplRecording *recording, const DplFitOptions *options, GPtrArray *warnings,
                                     const DplJob *job, GError **error);

/* The wall-clock time, held as if it were UTC, as recordings hold theirs. */
GDateTime *dpl_wall_clock_new_now (void);
