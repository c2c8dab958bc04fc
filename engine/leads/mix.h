/* Weighted sums of signals: the inner loop of every derived lead and map. */
#pragma once

#include "engine/recording/block.h"

/* Writes the weighted sum of the block's first `n_weights` leads to `row`, which holds block->length samples. A
 * lead whose weight is 0 is not read, so its gaps do not spread. With no weights at all, the row is NaN. */
void dpl_mix (const DplBlock *block, const float *weights, guint n_weights, float *row);
