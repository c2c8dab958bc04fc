#include "engine/signal/fir.h"

#include "engine/base/simd.h"

#include <math.h>

float *
dpl_fir_new_lowpass (double cutoff, gsize reach)
{
  float *taps = g_new (float, 2 * reach + 1);
  double sum = taps[reach] = (float) (2 * cutoff);

  for (gsize i = 1; i <= reach; i++) {
    const double at = G_PI * (double) i, window = 0.54 + 0.46 * cos (at / ((double) reach + 0.5));

    taps[reach - i] = taps[reach + i] = (float) (window * sin (2 * cutoff * at) / at);
    sum += 2 * taps[reach + i];
  }
  for (gsize i = 0; i <= 2 * reach; i++)
    taps[i] = (float) (taps[i] / sum);
  return taps;
}

/* Several vectors at once, so that one sum need not wait for the last. */
DPL_INLINE void
convolve_vectors (const float *centre, gsize reach, const float *in, float *out, gsize n_vectors)
{
  DplVec sums[4];

#pragma GCC unroll 4
  for (gsize v = 0; v < n_vectors; v++)
    sums[v] = centre[0] * dpl_vec_load (in + v * DPL_LANES);
#pragma GCC unroll 4
  for (gsize k = 1; k <= reach; k++) {
#pragma GCC unroll 4
    for (gsize v = 0; v < n_vectors; v++)
      sums[v] += centre[k] * (dpl_vec_load (in + v * DPL_LANES - k) + dpl_vec_load (in + v * DPL_LANES + k));
  }
#pragma GCC unroll 4
  for (gsize v = 0; v < n_vectors; v++)
    dpl_vec_store (out + v * DPL_LANES, sums[v]);
}

/* Returns how many it has done. */
DPL_INLINE gsize
convolve_bulk (const float *restrict centre, gsize reach, const float *in, gsize n, float *restrict out)
{
  gsize i = 0;

  for (; i + 4 * DPL_LANES <= n; i += 4 * DPL_LANES)
    convolve_vectors (centre, reach, in + i, out + i, 4);
  return i;
}

DPL_KERNEL (convolve, (const float *centre, gsize reach, const float *in, gsize n, float *out),
            (centre, reach, in, n, out))
{
  /* The commonest short filters keep their taps in registers. */
  gsize i = reach == 3   ? convolve_bulk (centre, 3, in, n, out)
            : reach == 4 ? convolve_bulk (centre, 4, in, n, out)
                         : convolve_bulk (centre, reach, in, n, out);

  for (; n >= DPL_LANES && i < n; i += DPL_LANES)
    convolve_vectors (centre, reach, in + MIN (i, n - DPL_LANES), out + MIN (i, n - DPL_LANES), 1);
  for (; i < n; i++) {
    out[i] = centre[0] * in[i];
    for (gsize k = 1; k <= reach; k++)
      out[i] += centre[k] * (*(in + i - k) + in[i + k]);
  }
}

void
dpl_fir_apply (const float *taps, gsize reach, const float *in, gsize n, float *out)
{
  convolve (taps + reach, reach, in, n, out);
}

/* Passes over whole stretches with no NaN, which would show in their sum. */
DPL_KERNEL (skip_present, (const float *values, gsize n, gsize *index), (values, n, index))
{
  gsize i = 0;

  for (; i + 8 * DPL_LANES <= n; i += 8 * DPL_LANES) {
    DplVec sum = dpl_vec_load (values + i);

#pragma GCC unroll 8
    for (gsize v = 1; v < 8; v++)
      sum += dpl_vec_load (values + i + v * DPL_LANES);
    if (isnan (dpl_vec_sum (sum)))
      break;
  }
  *index = i;
}

gsize
dpl_find_gap (const float *values, gsize n)
{
  gsize i;

  skip_present (values, n, &i);
  while (i < n && !isnan (values[i]))
    i++;
  return i;
}
