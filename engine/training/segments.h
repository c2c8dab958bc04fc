/* The segments of the cardiac cycle, for transforms that have a matrix for each. */
#pragma once

#include "engine/base/job.h"
#include "engine/leads/montage.h"

/* Where a segment begins. Before the first join it is PR. */
typedef struct {
  double time_s;
  DplSegment segment;
} DplJoin;

/* The joins (of DplJoin, in order) in `span`, found from the montage's inputs alone. Each beat has the boundaries
 * of its group's median beat. Empty if there are no beats. */
GArray *dpl_segments_find (const DplRecording *recording, const DplMontage *montage, DplSpan span,
                           const DplJob *job, GError **error);

/* As dpl_derived_new_leads() with each segment's own matrix, fading from one into the next. */
DplRecording *dpl_segments_derive (DplRecording *recording, DplLeadSet usable, const DplTransform *transform,
                                   const DplLead *leads, guint n_leads, const DplJob *job, GError **error);
