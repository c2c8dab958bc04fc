/* The last few minutes of one unit's samples, as it counted them, read out on the receiver's time. */
#pragma once

#include "engine/patch/live/clock.h"
#include "engine/patch/live/packet.h"
#include "engine/recording/block.h"

#define DPL_STREAM_HISTORY_S 130

typedef struct {
  DplHello hello;
  DplClock clock;
  gint16 *counts; /* a ring for each channel */
  gint64 capacity;
  DplSpan held;
  guint32 sequence;  /* of the last packet */
  double loss_share; /* of the last few hundred packets */
  guint64 n_packets, n_lost;
} DplStream;

void dpl_stream_init (DplStream *stream, const DplHello *hello, double now_s);
void dpl_stream_clear (DplStream *stream);

/* Returns FALSE, and takes nothing, if the packet does not agree with itself or with the unit's hello. */
gboolean dpl_stream_add (DplStream *stream, const DplSamples *samples);

/* Writes `span`, which counts at `rate_hz` from the receiver's time 0. What was lost, or cannot be aligned yet, is
 * NaN. */
void dpl_stream_read (const DplStream *stream, guint channel, DplSpan span, double rate_hz, float *mv);

/* The value `share` of the way from b to c, on a cubic through all four; on a line if a or d is absent. */
static inline float
dpl_interpolate (float a, float b, float c, float d, float share)
{
  if (isnan (a + d))
    return b + share * (c - b);
  return b + share * (c - a + share * (2 * a - 5 * b + 4 * c - d + share * (3 * (b - c) + d - a))) / 2;
}
