#include "engine/patch/live/stream.h"

#define LOSS_MEMORY_PACKETS 400.0

void
dpl_stream_init (DplStream *stream, const DplHello *hello, double now_s)
{
  *stream = (DplStream){ *hello, .capacity = (gint64) DPL_STREAM_HISTORY_S * hello->rate_hz };
  stream->counts = g_new (gint16, stream->capacity * hello->n_channels);
  dpl_clock_init (&stream->clock, now_s);
}

void
dpl_stream_clear (DplStream *stream)
{
  g_clear_pointer (&stream->counts, g_free);
}

static gint16 *
get_count (const DplStream *stream, guint channel, gint64 index)
{
  return stream->counts + channel * stream->capacity + index % stream->capacity;
}

static void
count_losses (DplStream *stream, guint32 sequence)
{
  const guint32 step = sequence - stream->sequence;
  const guint32 n_lost = stream->n_packets > 0 && step > 0 && step <= G_MAXINT32 ? step - 1 : 0;
  const double memory = fmin ((double) (stream->n_packets + stream->n_lost), LOSS_MEMORY_PACKETS);

  stream->loss_share = (stream->loss_share * memory + n_lost) / (memory + n_lost + 1);
  stream->sequence = sequence;
  stream->n_lost += n_lost;
  stream->n_packets++;
}

gboolean
dpl_stream_add (DplStream *stream, const DplSamples *samples)
{
  const DplSpan span = { (gint64) samples->first, (gint64) samples->first + samples->n_frames };
  const gint16 *count = samples->counts;

  /* A sample cannot be sent before it is taken. */
  if (samples->mask >> stream->hello.n_channels != 0 ||
      (double) (span.end - 2) / stream->hello.rate_hz > (double) samples->sent_us / 1e6)
    return FALSE;
  if (stream->n_packets == 0 || span.start - stream->held.end >= stream->capacity)
    stream->held = (DplSpan){ span.start, span.start };
  count_losses (stream, samples->sequence);
  for (; stream->held.end < span.end; stream->held.end++)
    for (guint channel = 0; channel < stream->hello.n_channels; channel++)
      *get_count (stream, channel, stream->held.end) = DPL_COUNT_INVALID;
  stream->held.start = MAX (stream->held.start, stream->held.end - stream->capacity);
  for (gint64 i = span.start; i < span.end; i++)
    for (guint channel = 0; channel < stream->hello.n_channels; channel++) {
      if ((samples->mask >> channel & 1) && i >= stream->held.start)
        *get_count (stream, channel, i) = *count;
      count += samples->mask >> channel & 1;
    }
  return TRUE;
}

static float
get_value (const DplStream *stream, guint channel, gint64 index)
{
  const int count = index >= stream->held.start && index < stream->held.end ? *get_count (stream, channel, index)
                                                                            : DPL_COUNT_INVALID;

  return count == DPL_COUNT_INVALID ? NAN : (float) count;
}

void
dpl_stream_read (const DplStream *stream, guint channel, DplSpan span, double rate_hz, float *mv)
{
  const double first = stream->hello.rate_hz * dpl_clock_to_unit (&stream->clock, (double) span.start / rate_hz);
  const double step = stream->hello.rate_hz / rate_hz / (1 + stream->clock.slope);
  const float step_mv = (float) stream->hello.step_nv / 1e6F;

  for (gint64 i = 0; i < dpl_span_length (span); i++) {
    const double position = first + (double) i * step;

    mv[i] = NAN;
    if (!stream->clock.locked || !(position >= (double) stream->held.start && position < (double) stream->held.end))
      continue;

    const gint64 at = (gint64) position;
    mv[i] = step_mv * dpl_interpolate (get_value (stream, channel, at - 1), get_value (stream, channel, at),
                                       get_value (stream, channel, at + 1), get_value (stream, channel, at + 2),
                                       (float) (position - (double) at));
  }
}
