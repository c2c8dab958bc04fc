/* A view of a recording whose channels are short weighted sums of its channels. */
#pragma once

#include "engine/recording/recording.h"

#define DPL_SUM_MAX_TERMS 6

/* All zero is empty. */
typedef struct {
  guint n_terms;
  guint channels[DPL_SUM_MAX_TERMS];
  float weights[DPL_SUM_MAX_TERMS];
} DplSum;

void dpl_sum_add (DplSum *sum, guint channel, double weight);

/* Add channels, and then call dpl_recording_finish(). */
DplRecording *dpl_sums_new (DplRecording *source);
void dpl_sums_add (DplRecording *sums, const char *name, DplSum sum);

/* Adds NAME_x and NAME_y from 2 channels that are those already, or from the 3 or 4 sensors of a patch, in the
 * order of dpl_patch_get_sensors(). */
void dpl_sums_add_patch (DplRecording *sums, const char *name, const guint *channels, guint n_channels);
