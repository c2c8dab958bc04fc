/* Telling a heart that has stopped from a signal that has shrunk. */
#pragma once

#include "engine/beats/detection/scan.h"

/* The scan measures everything against the level nearby, so in a long silence P waves and noise look as tall as
 * beats. This drops them, and rescales those tiles' noise. `channels` are those that were scanned. */
void dpl_faded_drop (DplScan *scan, const DplRecording *recording, const guint *channels);
