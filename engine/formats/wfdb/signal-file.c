#include "engine/formats/wfdb/signal-file.h"

#include "engine/formats/reader.h"
#include "engine/formats/wfdb/flac.h"
#include "engine/formats/wfdb/matlab.h"

#include <string.h>

#define DIFFERENCES 8 /* the format */
#define MAX_FRAME_SAMPLES (1 << 20)

/* Samples decoded at once: few enough to stay in the processor's cache, but many where each read starts a decoder.
 */
#define PLAIN_READ_SAMPLES (1 << 14)
#define FLAC_READ_SAMPLES (1 << 19)

static gboolean
is_flac (const DplWfdbFile *file)
{
  return file->packing->unit_bytes == 0;
}

/* How many frames lie between two of format 8's stored sums. */
static gsize
frames_per_sum (const DplWfdbFile *file)
{
  return MAX (PLAIN_READ_SAMPLES / file->frame_size, 1);
}

DplWfdbBuffer
dpl_wfdb_buffer_for_file (const DplWfdbFile *file, gint64 wanted_frames)
{
  const gsize best = (is_flac (file) ? FLAC_READ_SAMPLES : PLAIN_READ_SAMPLES) / file->frame_size;
  const gsize n_frames = MAX (MIN (best, (gsize) wanted_frames), 1);
  const gsize room =
      (n_frames + (file->sums != NULL ? frames_per_sum (file) : 0)) * file->frame_size + DPL_WFDB_SLACK * 2;

  return (DplWfdbBuffer){ n_frames, g_malloc (room * file->packing->unit_bytes), g_new (gint32, room) };
}

void
dpl_wfdb_buffer_clear (DplWfdbBuffer *buffer)
{
  g_free (buffer->bytes);
  g_free (buffer->counts);
}

static gint32 *
read_packed (const DplWfdbFile *file, gint64 first, gsize n_frames, DplWfdbBuffer *buffer, GError **error)
{
  const DplWfdbPacking *packing = file->packing;
  const gint64 first_sample = first * (gint64) file->frame_size;
  const gsize skipped = (gsize) (first_sample % packing->unit_samples);
  const gsize n_units = (skipped + n_frames * file->frame_size + packing->unit_samples - 1) / packing->unit_samples;
  const gint64 offset = file->offset + first_sample / packing->unit_samples * packing->unit_bytes;
  /* The file may end inside its last unit. */
  const gsize size = (gsize) MIN ((gint64) (n_units * packing->unit_bytes), file->input->size - offset);

  if (!dpl_input_read (file->input, offset, buffer->bytes, size, error))
    return NULL;
  memset (buffer->bytes + size, 0, n_units * packing->unit_bytes - size + DPL_WFDB_SLACK);
  if (packing->unpack != NULL)
    packing->unpack (buffer->bytes, n_units, buffer->counts);
  else
    dpl_unpack_counts (packing->integers, buffer->bytes, n_units, buffer->counts);
  return buffer->counts + skipped;
}

/* Turns differences into values, from each signal's value in `sums`, which it updates. */
static void
accumulate (const DplWfdbFile *file, gint32 *counts, gsize n_frames, gint32 *sums)
{
  for (gsize frame = 0; frame < n_frames; frame++)
    for (guint i = 0; i < file->n_signals; i++)
      for (guint k = 0; k < file->signals[i].per_frame; k++, counts++)
        *counts = sums[i] = (gint32) ((guint32) sums[i] + (guint32) *counts);
}

static gboolean
index_differences (DplWfdbFile *file, const DplJob *job, GError **error)
{
  const gint64 step = (gint64) frames_per_sum (file);
  g_auto (DplWfdbBuffer) buffer = dpl_wfdb_buffer_for_file (file, step);
  gint32 sums[DPL_MAX_CHANNELS];

  file->sums = g_array_new (FALSE, FALSE, sizeof (gint32));
  for (guint i = 0; i < file->n_signals; i++)
    sums[i] = file->signals[i].initial;
  for (gint64 first = 0; first < file->n_frames; first += step) {
    const gsize n_frames = (gsize) MIN (step, file->n_frames - first);
    gint32 *counts = read_packed (file, first, n_frames, &buffer, error);

    if (counts == NULL || !dpl_job_step (job, (double) first / (double) file->n_frames, error))
      return FALSE;
    g_array_append_vals (file->sums, sums, file->n_signals);
    accumulate (file, counts, n_frames, sums);
  }
  return TRUE;
}

static const gint32 *
read_differences (const DplWfdbFile *file, gint64 first, gsize n_frames, DplWfdbBuffer *buffer, GError **error)
{
  const gsize entry = (gsize) first / frames_per_sum (file), skipped = (gsize) first % frames_per_sum (file);
  gint32 *counts = read_packed (file, first - (gint64) skipped, skipped + n_frames, buffer, error);
  gint32 sums[DPL_MAX_CHANNELS];

  if (counts == NULL)
    return NULL;
  memcpy (sums, &g_array_index (file->sums, gint32, entry * file->n_signals), file->n_signals * sizeof *sums);
  accumulate (file, counts, skipped + n_frames, sums);
  return counts + skipped * file->frame_size;
}

const gint32 *
dpl_wfdb_file_read (const DplWfdbFile *file, gint64 first, gsize n_frames, DplWfdbBuffer *buffer, GError **error)
{
  const guint per_frame = file->signals->per_frame;

  g_return_val_if_fail (n_frames <= buffer->n_frames && first + (gint64) n_frames <= file->n_frames, NULL);

  if (file->sums != NULL)
    return read_differences (file, first, n_frames, buffer, error);
  if (!is_flac (file))
    return read_packed (file, first, n_frames, buffer, error);
  /* In a FLAC file the offset counts samples, and not bytes. */
  return dpl_wfdb_flac_decode (file->input, file->n_signals, per_frame, file->offset + first * per_frame,
                               n_frames * per_frame, buffer->counts, error)
             ? buffer->counts
             : NULL;
}

static gboolean
count_frames (DplWfdbFile *file, GError **error)
{
  const DplWfdbPacking *packing = file->packing;

  if (is_flac (file)) {
    const gint64 length = dpl_wfdb_flac_measure (file->input, file->n_signals, error);

    file->n_frames = MAX (length - file->offset, 0) / file->signals->per_frame;
    return length >= 0;
  }

  const gint64 size = MAX (file->input->size - file->offset, 0), rest = size % packing->unit_bytes;
  /* In format 310 the second sample of a unit ends in its fourth byte. */
  const gint64 in_last_unit =
      packing->format == 310 ? rest / 2 : rest * packing->unit_samples / packing->unit_bytes;
  file->n_frames = (size / packing->unit_bytes * packing->unit_samples + in_last_unit) / (gint64) file->frame_size;
  return TRUE;
}

static gboolean
check_layout (DplWfdbFile *file, GError **error)
{
  const DplWfdbSignal *first = file->signals;

  file->packing = dpl_wfdb_packing_find (first->format);
  if (file->packing == NULL)
    return dpl_fail (error, DPL_ERROR_UNSUPPORTED, _ ("WFDB has no signal format %d"), first->format);
  for (const DplWfdbSignal *signal = first; signal < first + file->n_signals; signal++) {
    file->frame_size += signal->per_frame;
    if (signal->format != first->format || (is_flac (file) && signal->per_frame != first->per_frame))
      return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("The WFDB header gives different formats for “%s”"),
                       first->file);
  }
  if (file->frame_size > MAX_FRAME_SAMPLES)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("The WFDB header declares more than %d samples in a frame"),
                     MAX_FRAME_SAMPLES);
  return TRUE;
}

DplWfdbFile *
dpl_wfdb_file_open (const char *header_path, const DplWfdbSignal *signals, guint n_signals, const DplJob *job,
                    GError **error)
{
  g_autoptr (DplWfdbFile) file = g_new0 (DplWfdbFile, 1);
  g_autofree char *path = dpl_wfdb_resolve (header_path, signals->file, error);

  file->signals = signals;
  file->n_signals = n_signals;
  if (path == NULL || !check_layout (file, error))
    return NULL;
  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return dpl_refuse (error, DPL_ERROR_DAMAGED, _ ("Its signal file “%s” is missing; put it beside the header"),
                       signals->file);
  file->input = dpl_input_open (path, error);
  if (file->input == NULL)
    return NULL;
  file->offset = dpl_wfdb_matlab_find_offset (file);
  if (file->offset < 0)
    return dpl_refuse (error, DPL_ERROR_DAMAGED,
                       _ ("Its MATLAB file “%s” is not as the header describes it; save the samples as "
                          "uncompressed int16, a row for each signal"),
                       signals->file);
  if (!count_frames (file, error) || (signals->format == DIFFERENCES && !index_differences (file, job, error)))
    return NULL;
  return g_steal_pointer (&file);
}

void
dpl_wfdb_file_free (DplWfdbFile *file)
{
  g_clear_pointer (&file->input, dpl_input_unref);
  g_clear_pointer (&file->sums, g_array_unref);
  g_free (file);
}
