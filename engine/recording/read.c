/* Reading a recording's samples by range. */
#include "engine/recording/recording.h"

static void
fill_gap (float *row, gint64 start, gint64 end)
{
  for (gint64 i = start; i < end; i++)
    row[i] = NAN;
}

/* Reads channels of one rate and `length`, with NaN outside them. Moves the pointers in `rows`. */
static gboolean
read_padded (const DplRecording *recording, const guint *channels, guint n_channels, gint64 length, DplSpan span,
             float **rows, GError **error)
{
  DplSpan inside = dpl_span_intersect (span, (DplSpan){ 0, length });

  if (dpl_span_length (inside) == 0)
    inside = (DplSpan){ span.start, span.start };
  for (guint i = 0; i < n_channels; i++) {
    fill_gap (rows[i], 0, inside.start - span.start);
    fill_gap (rows[i], inside.end - span.start, span.end - span.start);
    rows[i] += inside.start - span.start;
  }
  return n_channels == 0 || dpl_span_length (inside) == 0 ||
         recording->read (recording->source, channels, n_channels, inside, rows, error);
}

DplBlock *
dpl_recording_read_channel (const DplRecording *recording, guint channel, DplSpan span, GError **error)
{
  g_return_val_if_fail (channel < recording->n_channels, NULL);

  const DplChannel *stored = &recording->channels[channel];
  g_autoptr (DplBlock) block = dpl_block_new (1, span, stored->rate_hz);
  float *row = block->mv;

  return read_padded (recording, &channel, 1, stored->length, block->span, &row, error) ? g_steal_pointer (&block)
                                                                                        : NULL;
}

static gboolean
read_interpolated (const DplRecording *recording, guint channel, DplSpan span, float *row, GError **error)
{
  const DplChannel *stored = &recording->channels[channel];
  const double ratio = stored->rate_hz / recording->rate_hz;
  const double last_s = (double) (stored->length - 1) / stored->rate_hz;
  const DplSpan own = { (gint64) floor ((double) span.start * ratio),
                        (gint64) ceil ((double) span.end * ratio) + 1 };
  g_autoptr (DplBlock) block = dpl_recording_read_channel (recording, channel, own, error);

  if (block == NULL)
    return FALSE;
  for (gint64 i = span.start; i < span.end; i++) {
    const double time_s = (double) i / recording->rate_hz;
    const gboolean in_last_sample = time_s > last_s && (double) i * ratio < (double) stored->length;

    row[i - span.start] = (float) dpl_block_value_at (block, 0, in_last_sample ? last_s : time_s);
  }
  return TRUE;
}

DplBlock *
dpl_recording_read (const DplRecording *recording, const guint *channels, guint n_channels, DplSpan span,
                    GError **error)
{
  g_autoptr (DplBlock) block = dpl_block_new (n_channels, span, recording->rate_hz);
  g_autofree guint *regular = g_new (guint, n_channels + 1);
  g_autofree float **rows = g_new (float *, n_channels + 1);
  guint n_regular = 0;

  for (guint i = 0; i < n_channels; i++) {
    g_return_val_if_fail (channels[i] < recording->n_channels, NULL);

    const DplChannel *channel = &recording->channels[channels[i]];
    if (channel->rate_hz == recording->rate_hz && channel->length == recording->length) {
      regular[n_regular] = channels[i];
      rows[n_regular++] = dpl_block_lead (block, i);
    } else if (!read_interpolated (recording, channels[i], block->span, dpl_block_lead (block, i), error)) {
      return NULL;
    }
  }
  return read_padded (recording, regular, n_regular, recording->length, block->span, rows, error)
             ? g_steal_pointer (&block)
             : NULL;
}
