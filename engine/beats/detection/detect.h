/* Finding QRS complexes over all usable leads, whatever their polarity or scale. */
#pragma once

#include "engine/base/job.h"
#include "engine/beats/beat.h"
#include "engine/recording/recording.h"

typedef struct {
  GArray *beats;      /* of DplBeat, in order: r_s, and the PACED, NOISY and AFTER_GAP flags */
  GArray *spikes_s;   /* of double, in order: pacing spikes */
  GArray *unreadable; /* of DplPeriod, in order: where no lead could be read, through a gap, a loose electrode or
                         noise */
} DplDetection;

/* Works in blocks, on the job's threads; the result depends on neither. Finding no beat is no error. */
DplDetection *dpl_detect (const DplRecording *recording, const guint *channels, guint n_channels, DplSpan span,
                          const DplJob *job, GError **error);
void dpl_detection_free (DplDetection *detection);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplDetection, dpl_detection_free)
