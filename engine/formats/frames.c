#include "engine/formats/frames.h"

#define READ_SAMPLES (1 << 14) /* few enough to stay in the processor's cache */

DplFrames *
dpl_frames_new (DplInput *input, gint64 offset, guint n_channels, DplIntegers integers)
{
  DplFrames *frames = g_malloc0 (sizeof *frames + n_channels * sizeof *frames->scales);

  frames->input = dpl_input_ref (input);
  frames->offset = offset;
  frames->n_channels = n_channels;
  frames->integers = integers;
  return frames;
}

void
dpl_frames_free (DplFrames *frames)
{
  dpl_input_unref (frames->input);
  g_free (frames);
}

gboolean
dpl_frames_read (gpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
                 GError **error)
{
  const DplFrames *frames = source;
  const gsize frame_size = frames->n_channels, frame_bytes = frame_size * frames->integers.width;
  const gint64 step = MIN ((gint64) (READ_SAMPLES / frame_size), dpl_span_length (span));
  g_autofree guint8 *bytes = g_malloc ((gsize) step * frame_bytes);
  g_autofree gint32 *counts = g_new (gint32, (gsize) step * frame_size);
  g_autofree DplColumn *columns = g_new (DplColumn, n_channels);

  for (gint64 first = span.start; first < span.end; first += step) {
    const gsize n = (gsize) MIN (step, span.end - first);

    if (!dpl_input_read (frames->input, frames->offset + first * (gint64) frame_bytes, bytes, n * frame_bytes,
                         error))
      return FALSE;
    dpl_unpack_counts (frames->integers, bytes, n * frame_size, counts);
    for (guint k = 0; k < n_channels; k++)
      columns[k] = (DplColumn){ channels[k], frames->scales[channels[k]], rows[k] + (first - span.start) };
    dpl_scale_columns (columns, n_channels, counts, frame_size, n);
  }
  return TRUE;
}
