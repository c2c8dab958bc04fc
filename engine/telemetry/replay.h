/* The recorder's detector, run over one channel of a recording. */
#pragma once

#include "engine/base/job.h"
#include "engine/beats/beat.h"
#include "engine/recording/recording.h"
#include "engine/telemetry/recorder-settings.h"

/* The beats (of DplBeat) in `span`, in order, with r_s and the AFTER_GAP flag. `settings` may be NULL for the usual
 * ones, and `job` may be NULL. */
GArray *dpl_recorder_detect (const DplRecording *recording, guint channel, DplSpan span,
                             const DplRecorderSettings *settings, const DplJob *job, GError **error);
