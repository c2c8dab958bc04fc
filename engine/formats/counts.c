#include "engine/formats/counts.h"

#include <math.h>

void
dpl_scale_counts (DplScale scale, const gint32 *counts, gsize stride, gsize n, float *values)
{
  for (gsize i = 0; i < n; i++) {
    const gint32 count = counts[i * stride];

    values[i] = count == scale.invalid ? NAN : (float) ((count - scale.zero) * scale.step);
  }
}

void
dpl_fill_gap (float *values, gint64 n)
{
  for (gint64 i = 0; i < n; i++)
    values[i] = NAN;
}
