#include "engine/leads/mix.h"

#include <string.h>

typedef float Lanes __attribute__ ((vector_size (16), aligned (4), may_alias));
#define STEP 16 /* samples at a time: four vectors */

void
dpl_mix (const DplBlock *block, const float *weights, guint n_weights, float *row)
{
  g_return_if_fail (n_weights <= block->n_leads);

  g_autofree const float **leads = g_new (const float *, n_weights + 1);
  g_autofree float *used = g_new (float, n_weights + 1);
  guint n = 0;
  gsize at = 0;

  for (guint i = 0; i < n_weights; i++)
    if (weights[i] != 0) {
      leads[n] = dpl_block_lead (block, i);
      used[n++] = weights[i];
    }
  if (n == 1 && used[0] == 1 && block->length > 0) {
    memcpy (row, leads[0], block->length * sizeof *row);
    return;
  }
  for (; n > 0 && at + STEP <= block->length; at += STEP) {
    Lanes a = { 0 }, b = { 0 }, c = { 0 }, d = { 0 }, *out = (Lanes *) (row + at);

    for (guint i = 0; i < n; i++) {
      const Lanes *in = (const Lanes *) (leads[i] + at);

      a += used[i] * in[0];
      b += used[i] * in[1];
      c += used[i] * in[2];
      d += used[i] * in[3];
    }
    out[0] = a;
    out[1] = b;
    out[2] = c;
    out[3] = d;
  }
  for (; at < block->length; at++) {
    row[at] = n_weights > 0 ? 0 : NAN;
    for (guint i = 0; i < n; i++)
      row[at] += used[i] * leads[i][at];
  }
}
