/* Keeping pacing spikes out of loops and boundaries. */
#pragma once

#include "engine/signal/filter.h"

/* As dpl_filter_read(), with each of `spikes_s` (of double, in order; may be NULL) bridged before filtering. */
DplBlock *dpl_spikes_read_without (const GArray *spikes_s, const DplFilter *filter, const DplRecording *recording,
                                   const guint *channels, guint n_channels, DplSpan span, GError **error);
