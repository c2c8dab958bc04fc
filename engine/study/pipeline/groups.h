/* The groups of a beat table, and their median beats. */
#pragma once

#include "engine/beats/waves/delineate.h"
#include "engine/study/result.h"

/* Of DplGroup, by group number. A group that corrections have emptied stays, with no beats. */
GArray *dpl_groups_count (const DplBeat *beats, gsize n_beats);

/* The largest group, unless it is ventricular and a conducted one is nearly as common; DPL_GROUP_NONE with no
 * groups. */
gint32 dpl_groups_find_dominant (const GArray *groups);

/* The median beat of those of a group that have its commonest label. Sets `median` to NULL, and succeeds, if none
 * of them can be used. */
gboolean dpl_groups_make_median (const DplSource *source, const DplBeat *beats, gsize n_beats, const GArray *groups,
                                 gint32 group, const DplJob *job, DplMedianBeat **median, GError **error);

/* What guides the boundaries of single beats. It is made from the beats as detected, so that a correction changes
 * no beat but those near it. Immutable and reference counted. */
typedef struct {
  GPtrArray *medians; /* of DplMedianBeat */
  DplDelineator *delineator;
} DplGuide;

DplGuide *dpl_guide_new (const DplSource *source, const GArray *detected, const DplJob *job, GError **error);
DplGuide *dpl_guide_ref (DplGuide *guide);
void dpl_guide_unref (DplGuide *guide);

/* NULL if it has none of that group. */
const DplMedianBeat *dpl_guide_find_median (const DplGuide *guide, gint32 group);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplGuide, dpl_guide_unref)
