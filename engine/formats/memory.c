#include "engine/formats/memory.h"

#include "engine/formats/reader.h"

#include <string.h>

static gboolean
read_memory (gpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
             GError **error)
{
  const GPtrArray *samples = source;

  for (guint i = 0; i < n_channels; i++)
    memcpy (rows[i], (const float *) samples->pdata[channels[i]] + span.start,
            (gsize) dpl_span_length (span) * sizeof (float));
  return TRUE;
}

DplRecording *
dpl_memory_new (const char *format)
{
  return dpl_recording_new (format, read_memory, g_ptr_array_new_with_free_func (g_free),
                            (GDestroyNotify) g_ptr_array_unref);
}

gboolean
dpl_memory_check_size (gint64 n_samples, GError **error)
{
  return n_samples <= DPL_MAX_MEMORY_SAMPLES ||
         dpl_fail (error, DPL_ERROR_LIMIT,
                   _ ("It declares more than 67 million samples, the limit for its format"));
}

gboolean
dpl_memory_add (DplRecording *recording, const char *name, const char *unit, DplScale scale, double rate_hz,
                gint64 delay, const gint32 *counts, gint64 length, GError **error)
{
  gint64 total = delay + length;

  for (guint i = 0; i < recording->n_channels; i++)
    total += recording->channels[i].length;
  if (!dpl_check_channel_count (recording->n_channels + 1, error) || !dpl_memory_check_size (total, error))
    return FALSE;
  if (!isnormal (scale.step) || !isfinite (scale.zero))
    return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("It gives no valid amplitude scale for channel %u"),
                     recording->n_channels + 1);

  float *values = g_try_new (float, (gsize) (delay + length) + 1);
  if (values == NULL)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("There is not enough memory for its samples"));
  scale.step *= dpl_describe_channel (recording, name, unit, scale.step, rate_hz, delay + length);
  dpl_fill_gap (values, delay);
  dpl_scale_counts (scale, counts, 1, (gsize) length, values + delay);
  g_ptr_array_add (recording->source, values);
  return TRUE;
}

DplRecording *
dpl_join_rhythm_and_median (DplRecording *rhythm, DplRecording *median, GError **error)
{
  const gboolean has_median = median != NULL && dpl_recording_finish (median, NULL);

  if (rhythm != NULL && rhythm->n_channels > 0) {
    rhythm->median = has_median ? dpl_recording_ref (median) : NULL;
    return dpl_recording_ref (rhythm);
  }
  if (!has_median)
    return dpl_refuse (error, DPL_ERROR_NO_WAVEFORM, _ ("It holds no waveform"));
  if (rhythm != NULL)
    dpl_warnings_extend (median->warnings, rhythm->warnings);
  dpl_warn (median->warnings, "median-only",
            _ ("The file holds only the device’s median beat, and no rhythm strip."));
  return dpl_recording_ref (median);
}
