/* Mains hum: its amplitude and phase are followed over a second to each side, and that sine wave is subtracted.
 * Unlike a notch filter, this hardly rings after a QRS complex. */
#pragma once

#include "engine/recording/block.h"

/* Whether a signal at `rate_hz` can hold the frequency. */
gboolean dpl_hum_fits (double frequency_hz, double rate_hz);

/* How many samples to each side can change a sample. */
gint64 dpl_hum_get_reach (double rate_hz);

/* Removes one frequency from every lead, in place. */
void dpl_hum_remove (DplBlock *block, double frequency_hz);

/* For each lead, the amplitude at a frequency: the median over the block, so that only a steady tone counts. */
void dpl_hum_measure (const DplBlock *block, double frequency_hz, double *amplitudes_mv);
