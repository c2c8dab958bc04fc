/* Grouping beats by shape, and labelling them from shape and timing. */
#pragma once

#include "engine/beats/detection/detect.h"

/* Sets every beat's `group` and `label`, and may flag it NOISY. Within a group, r_s is moved to the same point of
 * the QRS. */
gboolean dpl_classify (const DplRecording *recording, const guint *channels, guint n_channels,
                       DplDetection *detection, const DplJob *job, GError **error);
