/* Order statistics and correlation that pass over absent (NaN) values, and give NaN when none is left. */
#pragma once

#include <glib.h>

/* The quantile (0 to 1), interpolated. These reorder and overwrite `values`. */
double dpl_quantile (double *values, gsize n, double fraction);
double dpl_median (double *values, gsize n);

/* Pearson's r, and the RMS difference, over the samples that both signals have. */
double dpl_correlation (const float *a, const float *b, gsize n);
double dpl_rms_difference (const float *a, const float *b, gsize n);
