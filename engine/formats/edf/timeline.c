#include "engine/formats/edf/timeline.h"

#include <string.h>

#define MAX_LIST_BYTES (1 << 20) /* read of one annotation signal in one record */
#define MAX_BREAKS (1 << 18)
/* Opening reads the annotations of so many records, and of one more for each signal, which Dipole may have marked.
 */
#define OPENING_RECORDS 64

typedef struct {
  DplEdfTimeline *timeline;
  DplRecording *recording; /* NULL to read only the time */
  const DplEdfHeader *header;
  gint64 record;
  double start_s; /* of the record; NaN until its first list is read */
} Reader;

static void
take_text (Reader *reader, double time_s, double duration_s, const char *bytes, gsize size)
{
  g_autofree char *text = dpl_text_from_bytes (bytes, size);

  if (text == NULL || reader->recording == NULL || reader->recording->annotations->len > DPL_MAX_ANNOTATIONS)
    return;
  if (g_str_equal (text, DPL_EDF_GAP_NOTE))
    reader->timeline->minimum_is_gap = TRUE;
  else if (g_str_equal (text, DPL_EDF_END_NOTE))
    reader->timeline->end_s = time_s;
  else
    dpl_describe_annotation (reader->recording, time_s, duration_s, text);
}

static void
take_list (Reader *reader, char *list)
{
  char *next = list;
  const double onset_s = *list == '+' || *list == '-' ? g_ascii_strtod (list, &next) : NAN;
  const double duration_s = *next == DPL_EDF_DURATION_MARK ? g_ascii_strtod (next + 1, &next) : 0;

  if (*next != DPL_EDF_TEXT_MARK || !(fabs (onset_s) < 1e10 && fabs (duration_s) < 1e10))
    return;
  if (isnan (reader->start_s) && (next[1] == DPL_EDF_TEXT_MARK || next[1] == '\0')) {
    reader->timeline->first_s = reader->record == 0 ? onset_s : reader->timeline->first_s;
    reader->start_s = onset_s - reader->timeline->first_s;
  }
  for (const char *end; (end = strchr (++next, DPL_EDF_TEXT_MARK)) != NULL; next += end - next)
    if (end > next)
      take_text (reader, onset_s - reader->timeline->first_s, MAX (duration_s, 0), next, (gsize) (end - next));
}

static gboolean
read_record (Reader *reader, const DplInput *input, GError **error)
{
  const DplEdfHeader *header = reader->header;

  reader->start_s = NAN;
  for (const DplEdfSignal *signal = header->signals; signal < header->signals + header->n_signals; signal++) {
    if (!signal->holds_annotations)
      continue;

    const gint64 size = MIN (signal->per_record * header->width, MAX_LIST_BYTES);
    g_autofree char *lists = (char *) dpl_input_load (
        input, header->data_offset + reader->record * header->record_size + signal->offset, size, error);
    if (lists == NULL)
      return FALSE;
    for (char *list = lists; list < lists + size && *list != '\0'; list += strlen (list) + 1)
      take_list (reader, list);
  }
  return reader->recording == NULL || dpl_check_annotation_count (reader->recording, error);
}

/* How much later the record starts than it would by following on. NaN if it does not give its time. */
static double
get_lateness (const Reader *reader)
{
  const GArray *breaks = reader->timeline->breaks;
  const DplEdfBreak *last = &g_array_index (breaks, DplEdfBreak, breaks->len - 1);

  return reader->start_s - last->start_s - (double) (reader->record - last->record) * reader->header->record_s;
}

/* A file that calls itself continuous is believed, unless a whole record is missing. */
static gboolean
follows_on (const Reader *reader, double tolerance_s)
{
  const double late_s = get_lateness (reader);

  return fabs (late_s) <= tolerance_s || (reader->header->kind != 'D' && !(late_s >= reader->header->record_s));
}

/* Notes a record that starts later than it would by following on, by more than half of the shortest sample. */
static gboolean
place_record (Reader *reader, double tolerance_s, GError **error)
{
  GArray *breaks = reader->timeline->breaks;
  const DplEdfBreak next = { reader->record, reader->start_s };
  const double late_s = get_lateness (reader);

  if (follows_on (reader, tolerance_s))
    return TRUE;
  if (isnan (late_s))
    return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("It is discontinuous, and record %.0f does not give its time"),
                     (double) next.record + 1);
  if (late_s < -reader->header->record_s / 2)
    return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("Its record %.0f begins before the one before it has ended"),
                     (double) next.record + 1);
  if (next.start_s > DPL_MAX_DURATION_S || breaks->len == MAX_BREAKS)
    return dpl_fail (error, DPL_ERROR_LIMIT,
                     _ ("Its records span more than the limit of 31 days, or have too many gaps"));
  if (late_s > 0)
    g_array_append_val (breaks, next);
  return TRUE;
}

/* Time only runs forward, so where a record follows on, all before it do. The stride doubles while they do, and
 * halves to close in on a gap. */
static gboolean
place_records (Reader *reader, const DplOpening *opening, gint64 n_records, double tolerance_s, GError **error)
{
  DplRecording *recording = reader->recording;

  for (gint64 placed = -1, stride = 1; placed + 1 < n_records;) {
    reader->record = MIN (placed + stride, n_records - 1);
    reader->recording = reader->record < reader->timeline->n_annotated ? recording : NULL;
    if (!dpl_job_step (opening->job, (double) (placed + 1) / (double) n_records, error) ||
        !read_record (reader, opening->input, error))
      return FALSE;

    const gboolean follows = follows_on (reader, tolerance_s);
    if (!follows && reader->record > placed + 1) {
      stride = (reader->record - placed) / 2;
      continue;
    }
    if (!place_record (reader, tolerance_s, error))
      return FALSE;
    placed = reader->record;
    stride = follows && reader->recording == NULL ? 2 * stride : 1;
  }
  return TRUE;
}

gboolean
dpl_edf_timeline_read (DplEdfTimeline *timeline, const DplOpening *opening, const DplEdfHeader *header,
                       gint64 n_records, DplRecording *recording, GError **error)
{
  Reader reader = { timeline, recording, header };
  gboolean annotated = header->kind == 'D';
  double rate_hz = 0;

  *timeline =
      (DplEdfTimeline){ g_array_set_size (g_array_new (FALSE, TRUE, sizeof (DplEdfBreak)), 1), .end_s = NAN };
  for (guint i = 0; i < header->n_signals; i++)
    annotated |= header->signals[i].holds_annotations;
  for (guint i = 0; i < recording->n_channels; i++)
    rate_hz = MAX (rate_hz, recording->channels[i].rate_hz);
  timeline->n_annotated = annotated ? MIN (n_records, OPENING_RECORDS + header->n_signals) : n_records;
  if (annotated && !place_records (&reader, opening, n_records, 0.5 / rate_hz, error))
    return FALSE;

  const DplEdfBreak *last = &g_array_index (timeline->breaks, DplEdfBreak, timeline->breaks->len - 1);
  const double full_s = last->start_s + (double) (n_records - last->record) * header->record_s;
  if (!(timeline->end_s > full_s - header->record_s && timeline->end_s < full_s))
    timeline->end_s = NAN;
  return TRUE;
}

gboolean
dpl_edf_timeline_annotate (const DplEdfTimeline *timeline, const DplInput *input, const DplEdfHeader *header,
                           gint64 n_records, DplRecording *recording, GError **error)
{
  DplEdfTimeline copy = *timeline;

  for (Reader reader = { &copy, recording, header, timeline->n_annotated }; reader.record < n_records;
       reader.record++)
    if (!read_record (&reader, input, error))
      return FALSE;
  return TRUE;
}

void
dpl_edf_timeline_clear (DplEdfTimeline *timeline)
{
  g_clear_pointer (&timeline->breaks, g_array_unref);
}
