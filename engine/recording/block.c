#include "engine/recording/block.h"

#include <string.h>

DplBlock *
dpl_block_new (guint n_leads, DplSpan span, double rate_hz)
{
  DplBlock *block = g_new (DplBlock, 1);
  const gsize length = (gsize) dpl_span_length (span);

  *block = (DplBlock){ { span.start, span.start + (gint64) length }, rate_hz, n_leads, length };
  block->mv = g_new (float, MAX (n_leads * length, 1));
  return block;
}

DplBlock *
dpl_block_slice (const DplBlock *block, DplSpan span)
{
  DplBlock *slice = dpl_block_new (block->n_leads, span, block->rate_hz);
  const DplSpan shared = dpl_span_intersect (block->span, span);
  const gsize length = (gsize) dpl_span_length (shared);

  if (length < slice->length)
    dpl_block_fill (slice, NAN);
  for (guint lead = 0; length > 0 && lead < block->n_leads; lead++)
    memcpy (dpl_block_lead (slice, lead) + (shared.start - span.start),
            dpl_block_lead (block, lead) + (shared.start - block->span.start), length * sizeof (float));
  return slice;
}

void
dpl_block_fill (DplBlock *block, float mv)
{
  for (gsize i = 0; i < block->n_leads * block->length; i++)
    block->mv[i] = mv;
}

void
dpl_block_free (DplBlock *block)
{
  if (block != NULL)
    g_free (block->mv);
  g_free (block);
}

double
dpl_block_value_at (const DplBlock *block, guint lead, double time_s)
{
  static const double rounding = 1e-6; /* samples */
  const double position = time_s * block->rate_hz - (double) block->span.start;

  if (!(position > -rounding && position < (double) block->length - 1 + rounding))
    return NAN;

  const gsize before = (gsize) (position + rounding);
  const double fraction = position - (double) before;
  const float *mv = dpl_block_lead (block, lead) + before;
  return fraction < rounding || before + 1 >= block->length ? mv[0] : mv[0] + fraction * (mv[1] - mv[0]);
}
