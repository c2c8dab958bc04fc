/* PhysioNet's WFDB records: a header, signal files, perhaps segments, and annotation files. */
#include "engine/formats/encoding.h"
#include "engine/formats/reader.h"
#include "engine/formats/wfdb/annotations.h"
#include "engine/formats/wfdb/segment.h"

#include <string.h>

/* A record of more segments than this keeps none of their files open. */
#define MAX_OPEN_SEGMENTS 8
/* The memory that all the segments' headers may take, and about what each segment and each signal in it adds. */
#define MAX_SEGMENTS_BYTES (128 << 20)
#define SEGMENT_BYTES 1024
#define SIGNAL_BYTES 256
/* How many of a folder's headers are looked through for one that names a stray signal file. */
#define MAX_HEADERS_TRIED 200

typedef struct {
  GPtrArray *segments; /* of DplWfdbSegment, in order, perhaps with gaps between */
  guint per_frame[DPL_MAX_CHANNELS];

} Record;

static void
free_record (gpointer record)
{
  g_ptr_array_unref (((Record *) record)->segments);

  g_free (record);
}

static gboolean
read_record (gpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
             GError **error)
{
  const Record *record = source;
  const guint per_frame = record->per_frame[channels[0]];
  gint64 done = span.start;

  for (guint i = 0; done < span.end; i++) {
    const DplWfdbSegment *segment = i < record->segments->len ? record->segments->pdata[i] : NULL;
    const gint64 start = segment != NULL ? MIN (segment->frames.start * per_frame, span.end) : span.end;

    for (guint k = 0; k < n_channels && start > done; k++)
      dpl_fill_gap (rows[k] + (done - span.start), start - done);
    if (start == span.end)
      break;
    if (segment->frames.end * per_frame <= span.start)
      continue;
    if (!dpl_wfdb_segment_read (segment, channels, n_channels, per_frame, span, rows, error))
      return FALSE;
    done = segment->frames.end * per_frame;
  }
  return TRUE;
}

static void
add_channel (DplRecording *recording, DplWfdbTrack *track, double frame_rate_hz)
{
  const DplWfdbSignal *signal = track->signal;

  track->channel = (int) recording->n_channels;
  ((Record *) recording->source)->per_frame[track->channel] = signal->per_frame;
  dpl_describe_channel (recording, signal->name, signal->unit, 0, frame_rate_hz * signal->per_frame, 0);
  recording->channels[track->channel].step_mv = fabs (track->scale.step);
  if (signal->gain == 0 && track->file != NULL)
    dpl_warn (recording->warnings, "gain-assumed",
              _ ("The header gives no gain, so WFDB’s default of 200 counts per mV is assumed."));
}

static gboolean
set_length (DplRecording *recording, gint64 n_frames, double frame_rate_hz, GError **error)
{
  const Record *record = recording->source;

  if ((double) n_frames / frame_rate_hz > DPL_MAX_DURATION_S || frame_rate_hz > DPL_MAX_RATE_HZ)
    return dpl_fail (error, DPL_ERROR_LIMIT,
                     _ ("It declares %.4g days at %g Hz, and the limits are 31 days and 32 kHz"),
                     (double) n_frames / frame_rate_hz / 86400, frame_rate_hz);
  for (guint i = 0; i < recording->n_channels; i++) {
    if (recording->channels[i].rate_hz > DPL_MAX_RATE_HZ)
      return dpl_recording_finish (recording, error);
    recording->channels[i].length = n_frames * record->per_frame[i];
  }
  return TRUE;
}

/* Takes `header`. */
static gboolean
open_single (DplRecording *recording, DplWfdbHeader *header, const DplJob *job, GError **error)
{
  DplWfdbSegment *segment = dpl_wfdb_segment_open (recording->path, header, recording->warnings, job, error);

  if (segment == NULL)
    return FALSE;
  g_ptr_array_add (((Record *) recording->source)->segments, segment);

  const gint64 declared = header->n_frames > 0 ? header->n_frames : segment->stored_frames;
  const double rate_hz = header->frame_rate_hz;
  gint64 skew = 0;
  segment->frames.end = MIN (declared, segment->stored_frames);
  if (segment->files->len > 0 && segment->frames.end == 0)
    return dpl_fail (error, DPL_ERROR_NO_WAVEFORM, _ ("Its signal file “%s” holds no samples"),
                     ((DplWfdbFile *) segment->files->pdata[0])->signals->file);
  for (DplWfdbTrack *track = segment->tracks; track < segment->tracks + segment->n_tracks; track++) {
    track->channel = -1;
    skew = MAX (skew, track->signal->skew);
    if (track->file != NULL)
      add_channel (recording, track, rate_hz);
  }
  for (guint i = 0; i < segment->files->len; i++) {
    const gint64 stored = ((DplWfdbFile *) segment->files->pdata[i])->n_frames;

    /* Skew, and padding to a whole unit or disk block, make a file a little longer. */
    if (stored < declared || (double) (stored - declared - skew) > rate_hz)
      dpl_warn_of_length (recording->warnings, (double) declared / rate_hz, (double) stored / rate_hz);
  }
  return set_length (recording, segment->frames.end, rate_hz, error);
}

static DplWfdbSegment *
open_segment (DplRecording *recording, const char *name, const DplJob *job, GError **error)
{
  g_autofree char *file = g_strconcat (name, ".hea", NULL);
  g_autofree char *path = dpl_wfdb_resolve (recording->path, file, error);
  g_autoptr (DplWfdbHeader) header = path != NULL ? dpl_wfdb_header_load (path, error) : NULL;

  if (header == NULL)
    return NULL;
  if (header->segments->len > 0)
    return dpl_refuse (error, DPL_ERROR_DAMAGED, _ ("A segment cannot have segments of its own"));
  return dpl_wfdb_segment_open (path, g_steal_pointer (&header), recording->warnings, job, error);
}

/* Gives each of a segment's signals the channel that the record's first segment, or its layout, has for it. */
static void
match_channels (DplRecording *recording, DplWfdbSegment *segment, const DplWfdbSegment *layout)
{
  const gboolean by_name = dpl_span_length (layout->frames) == 0;
  gboolean taken[DPL_MAX_CHANNELS] = { FALSE };

  for (guint i = 0; i < segment->n_tracks; i++) {
    DplWfdbTrack *track = &segment->tracks[i];

    track->channel = -1;
    for (guint k = 0; k < layout->n_tracks && track->channel < 0; k++) {
      const DplWfdbSignal *known = layout->tracks[k].signal;

      if ((by_name ? g_strcmp0 (known->name, track->signal->name) == 0 : k == i) && !taken[k] &&
          known->per_frame == track->signal->per_frame) {
        track->channel = (int) k;
        taken[k] = TRUE;
      }
    }
    if (track->channel < 0)
      dpl_warn (recording->warnings, "signal-skipped",
                _ ("A segment holds a signal that does not fit the record’s layout, which is left out."));
    else if (recording->channels[track->channel].step_mv != fabs (track->scale.step))
      recording->channels[track->channel].step_mv = 0;
  }
}

static void
add_segment (DplRecording *recording, DplWfdbSegment *segment, const DplWfdbHeader *master)
{
  GPtrArray *segments = ((Record *) recording->source)->segments;

  g_ptr_array_add (segments, segment);
  for (guint i = 0; master->segments->len > MAX_OPEN_SEGMENTS && i < segment->files->len; i++)
    dpl_input_suspend (((DplWfdbFile *) segment->files->pdata[i])->input);
  if (segment->stored_frames < dpl_span_length (segment->frames))
    dpl_warn (recording->warnings, "truncated", _ ("A segment is cut short, and its missing part is a gap."));
  if (segments->len > 1)
    match_channels (recording, segment, segments->pdata[0]);
  for (guint i = 0; segments->len == 1 && i < segment->n_tracks; i++)
    add_channel (recording, &segment->tracks[i], master->frame_rate_hz);
}

static gboolean
open_segments (DplRecording *recording, const DplWfdbHeader *master, const DplJob *job, GError **error)
{
  gint64 n_frames = 0, n_stored = 0, n_bytes = (gint64) master->segments->len * SEGMENT_BYTES;

  for (guint i = 0; i < master->segments->len; i++) {
    const DplWfdbSegmentLine *line = &g_array_index (master->segments, DplWfdbSegmentLine, i);
    const DplSpan frames = { n_frames, n_frames + line->n_frames };
    const DplJob stage = dpl_job_stage (job, (double) i / master->segments->len, (i + 1.0) / master->segments->len);
    g_autoptr (GError) failure = NULL;

    if (n_bytes > MAX_SEGMENTS_BYTES)
      return dpl_fail (error, DPL_ERROR_LIMIT,
                       _ ("Its segments’ headers are larger than the limit of 128 MiB in all"));
    n_frames = frames.end;
    if (!set_length (recording, n_frames, master->frame_rate_hz, error) || !dpl_job_step (&stage, 0, error))
      return FALSE;
    if (g_str_equal (line->name, "~"))
      continue;

    DplWfdbSegment *segment = open_segment (recording, line->name, &stage, &failure);
    if (segment != NULL) {
      segment->frames = frames;
      n_stored += segment->stored_frames;
      n_bytes += segment->header->size + (gint64) segment->n_tracks * SIGNAL_BYTES;
      add_segment (recording, segment, master);
    } else if (recording->n_channels > 0 && !g_error_matches (failure, G_IO_ERROR, G_IO_ERROR_CANCELLED)) {
      dpl_warn (recording->warnings, "segment-skipped", _ ("A segment is left as a gap. %s."), failure->message);
    } else {
      g_propagate_prefixed_error (error, g_steal_pointer (&failure), _ ("Segment “%s”: "), line->name);
      return FALSE;
    }
  }
  return set_length (recording, n_stored > 0 ? n_frames : 0, master->frame_rate_hz, error);
}

/* Takes the annotation file that was opened, or else the first that the record has of the usual ones. */
static void
add_annotations (DplRecording *recording, const char *opened, double frame_rate_hz)
{
  static const char *const usual[] = { ".atr", ".ecg", ".qrs", ".ann", ".ari", ".qrsc" };
  const Record *record = recording->source;

  for (gsize i = 0; i < G_N_ELEMENTS (usual); i++) {
    g_autofree char *path = opened != NULL ? g_strdup (opened) : dpl_wfdb_sibling_path (recording->path, usual[i]);
    g_autofree char *name = g_filename_display_basename (path);
    const DplWfdbSegment *first = record->segments->pdata[0];

    if (!g_file_test (path, G_FILE_TEST_IS_REGULAR) || dpl_wfdb_header_names_file (first->header, name))
      continue;
    dpl_wfdb_annotations_attach (recording, path, frame_rate_hz);
    return;
  }
}

static DplRecording *
open_record (const char *header_path, const char *annotation_path, const DplJob *job, GError **error)
{
  Record *record = g_new0 (Record, 1);
  g_autoptr (DplRecording) recording = dpl_recording_new ("WFDB", read_record, record, free_record);
  g_autoptr (DplWfdbHeader) owned = dpl_wfdb_header_load (header_path, error);
  const DplWfdbHeader *header = owned;

  record->segments = g_ptr_array_new_with_free_func ((GDestroyNotify) dpl_wfdb_segment_free);
  recording->path = g_strdup (header_path);
  if (header == NULL ||
      !(header->segments->len > 0 ? open_segments (recording, header, job, error)
                                  : open_single (recording, g_steal_pointer (&owned), job, error)))
    return NULL;
  if (!dpl_check_channel_count (recording->n_channels, error))
    return NULL;
  if (header->rate_assumed)
    dpl_warn (recording->warnings, "rate-assumed",
              _ ("The header gives no sampling rate, so WFDB’s default of 250 Hz is assumed."));
  recording->patient.recorded = header->start != NULL ? g_date_time_ref (header->start) : NULL;
  for (guint i = 0; i < header->comments->len; i++)
    dpl_describe_from_comment (recording, header->comments->pdata[i]);
  add_annotations (recording, annotation_path, header->frame_rate_hz);
  return g_steal_pointer (&recording);
}

gboolean
dpl_wfdb_sniff_header (const DplOpening *opening)
{
  g_autofree char *text = dpl_encoding_to_utf8 (opening->head, opening->head_size);

  return dpl_wfdb_header_recognise (text, opening->input->path);
}

DplRecording *
dpl_wfdb_read (const DplOpening *opening, GError **error)
{
  return open_record (opening->input->path, NULL, opening->job, error);
}

static gboolean
header_names (const char *header_path, const char *signal_path)
{
  g_autoptr (DplWfdbHeader) header = dpl_wfdb_header_load (header_path, NULL);
  g_autofree char *name = g_path_get_basename (signal_path);

  return header != NULL && dpl_wfdb_header_names_file (header, name);
}

/* The header that `path` belongs to: its namesake, or else another in the folder that names it. */
static char *
find_header (const char *path)
{
  g_autofree char *namesake = dpl_wfdb_sibling_path (path, ".hea"), *folder = g_path_get_dirname (path);

  if (g_file_test (namesake, G_FILE_TEST_IS_REGULAR))
    return g_steal_pointer (&namesake);

  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  guint n_tried = 0;
  for (const char *entry; listing != NULL && (entry = g_dir_read_name (listing)) != NULL;) {
    g_autofree char *candidate = g_build_filename (folder, entry, NULL);

    if (g_str_has_suffix (entry, ".hea") && n_tried++ < MAX_HEADERS_TRIED && header_names (candidate, path))
      return g_steal_pointer (&candidate);
  }
  return NULL;
}

gboolean
dpl_wfdb_sniff_signals (const DplOpening *opening)
{
  g_autofree char *header_path = dpl_wfdb_sibling_path (opening->input->path, ".hea");

  return header_names (header_path, opening->input->path);
}

gboolean
dpl_wfdb_sniff_companion (const DplOpening *opening)
{
  g_autofree char *header_path = find_header (opening->input->path);

  return header_path != NULL;
}

DplRecording *
dpl_wfdb_read_companion (const DplOpening *opening, GError **error)
{
  const char *path = opening->input->path;
  g_autofree char *header_path = find_header (path);

  if (header_path == NULL)
    return dpl_refuse (error, DPL_ERROR_DAMAGED, _ ("Its WFDB header is missing"));
  return open_record (header_path, header_names (header_path, path) ? NULL : path, opening->job, error);
}
