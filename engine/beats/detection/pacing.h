/* Recognising pacing spikes, and the beats that they start. */
#pragma once

#include "engine/recording/block.h"

/* How many samples to each side dpl_pacing_find_spikes() looks at. */
gint64 dpl_pacing_get_reach (double rate_hz);

/* Appends the times of the spikes in an unfiltered block, but for its first and last reach, to `spikes_s`. */
void dpl_pacing_find_spikes (const DplBlock *block, GArray *spikes_s);

/* Drops from the detection's spikes those that come alone, as a pacemaker's do not, and flags the beats (of
 * DplBeat) whose QRS starts with one. */
void dpl_pacing_flag_beats (GArray *spikes_s, GArray *beats);
