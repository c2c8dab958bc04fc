/* Low-pass filtering and a change of rate in one step. Sample j of the result lies at j / rate seconds, so it is
 * the same however the recording is cut into spans. */
#pragma once

#include "engine/recording/block.h"

typedef struct {
  double step; /* source samples to each sample of the result */
  gsize reach; /* of the filter, in source samples */
  float *taps;
} DplResampler;

/* The filter's gain is 1/2 at about `cutoff_hz`, and it reaches `reach_s` to each side. */
DplResampler dpl_resampler_make (double from_hz, double to_hz, double cutoff_hz, double reach_s);
void dpl_resampler_clear (DplResampler *resampler);

/* The source samples that `span` of the result is made from. */
DplSpan dpl_resampler_get_source (const DplResampler *resampler, DplSpan span);

/* Fills `span` of every lead of `result` from `source`, which holds all that this needs. A gap widens by the
 * filter's reach. */
void dpl_resampler_apply (const DplResampler *resampler, const DplBlock *source, DplSpan span, DplBlock *result);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DplResampler, dpl_resampler_clear)
