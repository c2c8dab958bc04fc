#include "engine/formats/writer.h"

#include <errno.h>
#include <string.h>

#define BLOCK_VALUES (1 << 18)

static DplBlock *
read_block (const DplWriting *writing, DplSpan span, GError **error)
{
  if (writing->rate_hz == writing->recording->rate_hz)
    return dpl_recording_read (writing->recording, writing->channels, writing->n_channels, span, error);

  g_autoptr (DplBlock) block = dpl_block_new (writing->n_channels, span, writing->rate_hz);
  for (guint i = 0; i < writing->n_channels; i++) {
    g_autoptr (DplBlock) one = dpl_recording_read_channel (writing->recording, writing->channels[i], span, error);

    if (one == NULL)
      return NULL;
    memcpy (dpl_block_lead (block, i), one->mv, one->length * sizeof *one->mv);
  }
  return g_steal_pointer (&block);
}

gboolean
dpl_writing_for_each_block (const DplWriting *writing, const DplJob *job, DplBlockFunc func, gpointer user_data,
                            GError **error)
{
  const gint64 step = BLOCK_VALUES / writing->n_channels;

  for (guint i = 0; i < writing->n_channels; i++) {
    const DplChannel *channel = dpl_writing_channel (writing, i);

    if (channel->rate_hz != writing->rate_hz)
      dpl_warn (writing->warnings, "resampled",
                _ ("%s is interpolated from %g Hz to %g Hz; write it alone to keep its own rate."), channel->name,
                channel->rate_hz, writing->rate_hz);
  }
  for (gint64 start = 0; start < writing->length; start += step) {
    if (!dpl_job_step (job, (double) start / (double) writing->length, error))
      return FALSE;

    g_autoptr (DplBlock) block =
        read_block (writing, (DplSpan){ start, MIN (start + step, writing->length) }, error);
    if (block == NULL || !func (block, user_data, error))
      return FALSE;
  }
  return TRUE;
}

DplSink *
dpl_sink_open (const DplWriting *writing, const char *path, GError **error)
{
  g_autoptr (DplSink) sink = g_new0 (DplSink, 1);

  if (g_str_equal (path, "-")) {
    sink->stream = stdout;
    return g_steal_pointer (&sink);
  }
  if (!dpl_formats_check_not_source (writing->recording, path, error) ||
      (sink->file = dpl_atomic_file_new (path, error)) == NULL)
    return NULL;
  sink->stream = fopen (sink->file->temporary, "wbe");
  return sink->stream != NULL || dpl_fail_with_errno (error, errno) ? g_steal_pointer (&sink) : NULL;
}

gboolean
dpl_sink_write (DplSink *sink, const void *bytes, gsize size, GError **error)
{
  return size == 0 || fwrite (bytes, 1, size, sink->stream) == size || dpl_fail_with_errno (error, errno);
}

gboolean
dpl_sink_close (DplSink *sink, GError **error)
{
  FILE *stream = g_steal_pointer (&sink->stream);

  return stream == NULL || (sink->file != NULL ? fclose (stream) : fflush (stream)) == 0 ||
         dpl_fail_with_errno (error, errno);
}

gboolean
dpl_sink_commit (DplSink *sink, GError **error)
{
  return dpl_sink_close (sink, error) && (sink->file == NULL || dpl_atomic_file_commit (sink->file, error));
}

void
dpl_sink_free (DplSink *sink)
{
  dpl_sink_close (sink, NULL);
  g_clear_pointer (&sink->file, dpl_atomic_file_free);
  g_free (sink);
}
