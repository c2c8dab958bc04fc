/* Whether the patches' signals still vary together as they did at calibration. */
#pragma once

#include "engine/patch/calibration.h"

/* How much signal a judgement takes. */
#define DPL_RESEMBLANCE_S 10.0

/* The mean products of band-passed patches over `span`. Returns FALSE if most of it is gap. */
gboolean dpl_resemblance_measure (const DplBlock *inputs, DplSpan span,
                                  double covariance[DPL_MAX_PATCH_CHANNELS][DPL_MAX_PATCH_CHANNELS]);

/* The patch that has changed most, if the change is large and lasts through all of `inputs`; else -1. A lasting
 * change of the beats' shape looks the same as a patch that has moved. */
int dpl_resemblance_find_moved (const DplCalibration *calibration, const DplBlock *inputs);
