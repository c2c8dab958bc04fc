/* Choosing the beats among the candidates: the sequence that best agrees with their heights and with the rhythm. In
 * a clean signal the heights decide, and the rhythm only as far as noise leaves them in doubt. */
#pragma once

#include "engine/base/job.h"
#include "engine/beats/detection/scan.h"

/* Leaves only the beats in `candidates` (of DplCandidate). */
gboolean dpl_sequence_choose (GArray *candidates, const DplJob *job, GError **error);
