/* A stretch of several signals at one rate, in memory. A sample that was not recorded (a gap) is NaN. */
#pragma once

#include <glib.h>
#include <math.h>

/* Samples from `start` up to, and not including, `end`, counted from the recording's first. */
typedef struct {
  gint64 start;
  gint64 end;
} DplSpan;

/* A stretch of time, in seconds from the recording's start. */
typedef struct {
  double start_s;
  double end_s;
} DplPeriod;

typedef struct {
  DplSpan span;
  double rate_hz;
  guint n_leads;
  gsize length; /* samples in each lead */
  float *mv;    /* lead after lead */
} DplBlock;

static inline gint64
dpl_span_length (DplSpan span)
{
  return MAX (span.end - span.start, 0);
}

/* Empty, at the later start, if they do not meet. */
static inline DplSpan
dpl_span_intersect (DplSpan a, DplSpan b)
{
  const gint64 start = MAX (a.start, b.start), end = MIN (a.end, b.end);

  return (DplSpan){ start, MAX (start, end) };
}

/* The samples from the one nearest to `start_s` to the one nearest to `end_s`, both included. */
static inline DplSpan
dpl_span_from_times (double start_s, double end_s, double rate_hz)
{
  return (DplSpan){ llround (start_s * rate_hz), llround (end_s * rate_hz) + 1 };
}

/* The samples are not initialised. */
DplBlock *dpl_block_new (guint n_leads, DplSpan span, double rate_hz);

/* A copy of `span` of the block, with NaN where the block does not reach. */
DplBlock *dpl_block_slice (const DplBlock *block, DplSpan span);
void dpl_block_fill (DplBlock *block, float mv);
void dpl_block_free (DplBlock *block);

/* A lead's samples. Element 0 is sample span.start. */
static inline float *
dpl_block_lead (const DplBlock *block, guint lead)
{
  return block->mv + lead * block->length;
}

/* The value at any time, interpolated linearly; NaN outside the block. */
double dpl_block_value_at (const DplBlock *block, guint lead, double time_s);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplBlock, dpl_block_free)
