/* Finite impulse response filters, and the vector loops that other filters share. */
#pragma once

#include <glib.h>

/* The 2 * `reach` + 1 taps of a Hamming-windowed sinc with a gain of 1 at zero frequency, and of 1/2 at `cutoff`
 * (in cycles per sample). */
float *dpl_fir_new_lowpass (double cutoff, gsize reach);

/* Sets out[0] to out[n - 1] to `in` convolved with 2 * `reach` + 1 symmetric taps. `in` is read from -`reach` to
 * n + `reach` - 1, and does not overlap `out`. */
void dpl_fir_apply (const float *taps, gsize reach, const float *in, gsize n, float *out);

/* The index of the first NaN; `n` if there is none. */
gsize dpl_find_gap (const float *values, gsize n);

/* Division that rounds down, for grids tied to sample numbers, which may be negative. */
static inline gint64
dpl_floor_divide (gint64 a, gint64 b)
{
  return a / b - (a % b < 0);
}
