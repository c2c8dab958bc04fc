#include "engine/leads/mix.h"

#include "engine/base/simd.h"

#define STEP (4 * DPL_LANES) /* samples at a time */

DPL_KERNEL (mix_steps, (const float *const *leads, const float *weights, guint n, gsize length, float *row),
            (leads, weights, n, length, row))
{
  for (gsize at = 0; at < length; at += STEP) {
    DplVec sums[STEP / DPL_LANES] = { 0 };

    for (guint i = 0; i < n; i++) {
#pragma GCC unroll 4
      for (gsize v = 0; v < G_N_ELEMENTS (sums); v++)
        sums[v] += weights[i] * dpl_vec_load (leads[i] + at + v * DPL_LANES);
    }
#pragma GCC unroll 4
    for (gsize v = 0; v < G_N_ELEMENTS (sums); v++)
      dpl_vec_store (row + at + v * DPL_LANES, sums[v]);
  }
}

void
dpl_mix (const DplBlock *block, const float *weights, guint n_weights, float *row)
{
  g_return_if_fail (n_weights <= block->n_leads);

  g_autofree const float **leads = g_new (const float *, n_weights + 1);
  g_autofree float *used = g_new (float, n_weights + 1);
  guint n = 0;

  for (guint i = 0; i < n_weights; i++)
    if (weights[i] != 0) {
      leads[n] = dpl_block_lead (block, i);
      used[n++] = weights[i];
    }
  if (n == 1 && used[0] == 1 && block->length > 0) {
    memcpy (row, leads[0], block->length * sizeof *row);
    return;
  }

  const gsize whole = n > 0 ? block->length - block->length % STEP : 0;
  mix_steps (leads, used, n, whole, row);
  for (gsize at = whole; at < block->length; at++) {
    row[at] = n_weights > 0 ? 0 : NAN;
    for (guint i = 0; i < n; i++)
      row[at] += used[i] * leads[i][at];
  }
}
