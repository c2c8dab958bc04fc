/* What the intervals between conducted beats show: an irregular rhythm, and beats that come early. */
#pragma once

#include "engine/beats/beat.h"

/* For each beat, whether the intervals around it follow no pattern, as in atrial fibrillation. Ectopic beats, even
 * every second or third, do not make a rhythm irregular. */
guint8 *dpl_timing_find_irregular (const DplBeat *beats, gsize n_beats);

/* Relabels as S the N beats that come early in a regular rhythm. */
void dpl_timing_label_premature (DplBeat *beats, gsize n_beats);
