/* The band-pass that patches and wired leads go through, which copes with the many short gaps of a radio link. */
#pragma once

#include "engine/signal/filter.h"

/* No narrower than the analysis filter, which synthesised leads go through afterwards. */
#define DPL_PATCH_FILTER ((DplFilter){ .highpass_hz = 0.3, .lowpass_hz = 150 })

/* Draws a straight line across each gap of up to `longest_s`. */
void dpl_band_bridge (DplBlock *block, double longest_s);

/* As dpl_filter_read(), but the filter runs on across short gaps. They are still gaps in the result. */
DplBlock *dpl_band_read (const DplFilter *filter, const DplRecording *recording, const guint *channels,
                         guint n_channels, DplSpan span, GError **error);

/* The same for all the channels, which are at most DPL_MAX_LEADS. */
DplBlock *dpl_band_read_all (const DplFilter *filter, const DplRecording *recording, DplSpan span, GError **error);
