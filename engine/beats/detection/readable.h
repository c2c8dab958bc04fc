/* Telling a heart that is silent from a signal that cannot be read. */
#pragma once

#include "engine/beats/detection/scan.h"

/* Drops the candidates that are only what bridging left of a pacing spike, so that a pacemaker that fails to
 * capture does not pass for a heartbeat. */
void dpl_readable_drop_residues (DplScan *scan);

/* Where the heart stops, noise and P waves become the tallest things in sight. This drops the candidates that are
 * far smaller than the beats before them, and clears the noise of their tiles, which can be read. */
void dpl_readable_drop_faded (DplScan *scan);

/* The periods (of DplPeriod) in which no lead can be read, given a scan whose candidates are the beats. */
GArray *dpl_readable_find_unreadable (const DplScan *scan);
