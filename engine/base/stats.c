#include "engine/base/stats.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

double
dpl_quantile (double *values, gsize n, double fraction)
{
  gsize kept = 0;

  for (gsize i = 0; i < n; i++)
    if (!isnan (values[i]))
      values[kept++] = values[i];
  if (kept == 0)
    return NAN;

  const double position = CLAMP (fraction, 0, 1) * (double) (kept - 1);
  const gsize rank = (gsize) position;
  const double below = gsl_stats_select (values, 1, kept, rank);
  if (position == (double) rank)
    return below;
  return below + (position - (double) rank) * (gsl_stats_min (values + rank + 1, 1, kept - rank - 1) - below);
}

double
dpl_median (double *values, gsize n)
{
  return dpl_quantile (values, n, 0.5);
}

double
dpl_correlation (const float *a, const float *b, gsize n)
{
  double count = 0, mean_a = 0, mean_b = 0, aa = 0, bb = 0, ab = 0;

  for (gsize i = 0; i < n; i++) {
    if (isnan (a[i] + b[i]))
      continue;
    count++;
    mean_a += a[i];
    mean_b += b[i];
  }
  if (count < 2)
    return NAN;
  mean_a /= count;
  mean_b /= count;
  for (gsize i = 0; i < n; i++) {
    if (isnan (a[i] + b[i]))
      continue;
    aa += (a[i] - mean_a) * (a[i] - mean_a);
    bb += (b[i] - mean_b) * (b[i] - mean_b);
    ab += (a[i] - mean_a) * (b[i] - mean_b);
  }
  return aa > 0 && bb > 0 ? ab / sqrt (aa * bb) : NAN;
}

double
dpl_rms_difference (const float *a, const float *b, gsize n)
{
  double count = 0, sum = 0;

  for (gsize i = 0; i < n; i++) {
    const double difference = (double) a[i] - b[i];

    if (!isnan (difference)) {
      count++;
      sum += difference * difference;
    }
  }
  return count > 0 ? sqrt (sum / count) : NAN;
}
