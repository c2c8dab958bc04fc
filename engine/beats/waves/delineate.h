/* Global P, QRS and T boundaries of single beats, from the spatial signal. */
#pragma once

#include "engine/beats/waves/median.h"

/* How far the signal has to reach before the first beat and after the last. */
#define DPL_DELINEATE_MARGIN_S 2.0

/* What is learnt once from a recording to guide each beat. Immutable; threads may share it. */
typedef struct DplDelineator DplDelineator;

/* `medians` are those of the largest groups, and are not kept; beats of other groups are delineated on their own.
 */
DplDelineator *dpl_delineator_new (const DplMontage *montage, const DplMedianBeat *const *medians, guint n_medians);
void dpl_delineator_free (DplDelineator *delineator);

/* Finds the marks of beats `first` up to `last`, into marks_s[0] onwards. `inputs` comes from dpl_source_read().
 * The other beats are looked at for their times, labels and groups only. */
void dpl_delineate (const DplDelineator *delineator, const DplBlock *inputs, const DplBeat *beats, gsize n_beats,
                    gsize first, gsize last, double (*marks_s)[DPL_N_MARKS]);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplDelineator, dpl_delineator_free)
