/* Reading EDF, EDF+C, EDF+D and BDF by range. */
#include "engine/formats/edf/timeline.h"
#include "engine/formats/runs.h"

#include <string.h>

#define READ_BYTES (1 << 18)
#define MAX_RUNS (1 << 22) /* over all channels */

/* A physical range above this, with no unit, is in µV: no amplifier spans so many mV. */
#define LEAST_MICROVOLT_RANGE 1000

typedef struct {
  DplInput *input;
  DplEdfHeader *header;
  DplEdfSignal *signals[DPL_MAX_CHANNELS]; /* of each channel */
  GPtrArray *runs;                         /* for each channel, a GArray of DplRun */
  DplEdfTimeline timeline;
  gint64 n_records;
} Edf;

static void
clear_edf (gpointer data)
{
  Edf *edf = data;

  dpl_input_unref (edf->input);
  dpl_edf_header_free (edf->header);
  g_ptr_array_unref (edf->runs);
  dpl_edf_timeline_clear (&edf->timeline);
}

static void
unref_edf (gpointer edf)
{
  g_atomic_rc_box_release_full (edf, clear_edf);
}

/* For records too large to read whole, of which few samples may be wanted. */
static gboolean
read_by_signal (const Edf *edf, const DplEdfSignal *signal, DplSpan span, float *row, GError **error)
{
  const DplEdfHeader *header = edf->header;
  const gint64 most = MIN (READ_BYTES / 4, dpl_span_length (span));
  g_autofree guint8 *bytes = g_malloc ((gsize) most * header->width);
  g_autofree gint32 *counts = g_new (gint32, most);

  for (gint64 i = span.start, n = 0; i < span.end; i += n) {
    const gint64 record = i / signal->per_record, within = i % signal->per_record;

    n = MIN (MIN (signal->per_record - within, span.end - i), most);
    if (!dpl_input_read (edf->input,
                         header->data_offset + record * header->record_size + signal->offset +
                             within * header->width,
                         bytes, (gsize) n * header->width, error))
      return FALSE;
    dpl_unpack_counts ((DplIntegers){ header->width }, bytes, (gsize) n, counts);
    dpl_scale_counts (signal->scale, counts, 1, (gsize) n, row + (i - span.start));
  }
  return TRUE;
}

static gboolean
read_by_record (const Edf *edf, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
                GError **error)
{
  const DplEdfHeader *header = edf->header;
  const gint64 per_record = edf->signals[*channels]->per_record, end = (span.end + per_record - 1) / per_record;
  const gint64 step = MIN (READ_BYTES / header->record_size, end - span.start / per_record);
  g_autofree guint8 *bytes = g_malloc ((gsize) (step * header->record_size));
  g_autofree gint32 *counts = g_new (gint32, per_record);

  for (gint64 first = span.start / per_record; first < end; first += step) {
    const gint64 n_records = MIN (step, end - first);

    if (!dpl_input_read (edf->input, header->data_offset + first * header->record_size, bytes,
                         (gsize) (n_records * header->record_size), error))
      return FALSE;
    for (gint64 record = 0; record < n_records; record++) {
      const gint64 origin = (first + record) * per_record;
      const DplSpan part = dpl_span_intersect (span, (DplSpan){ origin, origin + per_record });
      const guint8 *start = bytes + record * header->record_size + (part.start - origin) * header->width;

      for (guint k = 0; k < n_channels; k++) {
        const DplEdfSignal *signal = edf->signals[channels[k]];

        dpl_unpack_counts ((DplIntegers){ header->width }, start + signal->offset, (gsize) dpl_span_length (part),
                           counts);
        dpl_scale_counts (signal->scale, counts, 1, (gsize) dpl_span_length (part),
                          rows[k] + (part.start - span.start));
      }
    }
  }
  return TRUE;
}

static gboolean
read_stored (gconstpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
             GError **error)
{
  const Edf *edf = source;

  if (edf->header->record_size <= READ_BYTES)
    return read_by_record (edf, channels, n_channels, span, rows, error);
  for (guint k = 0; k < n_channels; k++)
    if (!read_by_signal (edf, edf->signals[channels[k]], span, rows[k], error))
      return FALSE;
  return TRUE;
}

static gboolean
read_edf (gpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
          GError **error)
{
  return dpl_runs_read (((const Edf *) source)->runs->pdata[*channels], read_stored, source, channels, n_channels,
                        span, rows, error);
}

static void
annotate (gconstpointer source, DplRecording *into)
{
  const Edf *edf = source;

  g_autoptr (GError) error = NULL;

  if (dpl_edf_timeline_annotate (&edf->timeline, edf->input, edf->header, edf->n_records, into, &error))
    return;
  g_array_set_size (into->annotations, 0);
  dpl_warn_of_annotations (into->warnings, edf->input->path, error);
}

static gboolean
says_ecg (const char *label)
{
  g_autofree char *upper = g_ascii_strup (label != NULL ? label : "", -1);

  return strstr (upper, "ECG") != NULL || strstr (upper, "EKG") != NULL;
}

static const char *
find_unit (const DplOpening *opening, const DplEdfSignal *signal, GPtrArray *warnings)
{
  if (signal->unit != NULL)
    return signal->unit;
  if (!says_ecg (signal->label) && dpl_lead_from_name (signal->label) == DPL_LEAD_NONE)
    return "a.u.";
  if (opening->options.unit != NULL)
    return opening->options.unit;

  const char *unit = signal->range > LEAST_MICROVOLT_RANGE ? "µV" : "mV";
  dpl_warn (warnings, "unit-assumed", _ ("The file gives no unit; %s is assumed from the range that it declares."),
            unit);
  return unit;
}

static gboolean
add_channels (DplRecording *recording, const DplOpening *opening, GError **error)
{
  Edf *edf = recording->source;
  const DplEdfHeader *header = edf->header;
  gboolean labels_ecg = FALSE;

  for (guint i = 0; i < header->n_signals; i++)
    labels_ecg |= says_ecg (header->signals[i].label);
  for (DplEdfSignal *signal = header->signals; signal < header->signals + header->n_signals; signal++) {
    const char *label = signal->label;

    if (signal->holds_annotations || signal->per_record == 0)
      continue;
    if (!isnormal (signal->scale.step) || !isfinite (signal->scale.zero)) {
      dpl_warn (recording->warnings, "signal-skipped", _ ("Signal %u has no valid range, and is left out."),
                (guint) (signal - header->signals) + 1);
      continue;
    }
    if (!dpl_check_channel_count (recording->n_channels + 1, error))
      return FALSE;

    /* EDF+ puts the kind of signal before its name. */
    const gboolean prefixed = label != NULL && g_str_has_prefix (label, "ECG ") && !g_ascii_isdigit (label[4]);
    edf->signals[recording->n_channels] = signal;
    signal->scale.step *= dpl_describe_channel (
        recording, prefixed ? label + 4 : label, find_unit (opening, signal, recording->warnings),
        signal->scale.step, (double) signal->per_record / header->record_s, 1);

    /* In a sleep study, EEG channels have names such as "C3-A2" and the same unit. */
    DplChannel *channel = &recording->channels[recording->n_channels - 1];
    channel->is_ecg &= !labels_ecg || says_ecg (label) || channel->lead != DPL_LEAD_NONE;
  }
  if (recording->n_channels == 0 && recording->warnings->len == 0)
    return dpl_fail (error, DPL_ERROR_NO_WAVEFORM, _ ("It holds only annotations, and no waveform"));
  if (recording->n_channels == 0 || header->record_s == 0)
    return dpl_fail (error, DPL_ERROR_DAMAGED,
                     _ ("Its EDF header gives no valid range or duration for its signals"));
  return TRUE;
}

static gint64
count_records (const Edf *edf, GPtrArray *warnings)
{
  const DplEdfHeader *header = edf->header;
  const gint64 stored = (edf->input->size - header->data_offset) / header->record_size;

  if (header->n_records < 0)
    return stored;
  dpl_warn_of_length (warnings, (double) header->n_records * header->record_s, (double) stored * header->record_s);
  return MIN (header->n_records, stored);
}

static void
place_channel (Edf *edf, DplChannel *channel, DplEdfSignal *signal, const DplEdfTimeline *timeline,
               gint64 n_records)
{
  GArray *runs = g_array_sized_new (FALSE, FALSE, sizeof (DplRun), timeline->breaks->len);

  for (guint i = 0; i < timeline->breaks->len; i++) {
    const DplEdfBreak *next = &g_array_index (timeline->breaks, DplEdfBreak, i);
    const gint64 end = i + 1 < timeline->breaks->len ? next[1].record : n_records;
    const DplRun run = { next->record * signal->per_record,
                         MAX (llround (next->start_s * channel->rate_hz), dpl_runs_get_length (runs)),
                         (end - next->record) * signal->per_record };

    g_array_append_val (runs, run);
  }
  g_ptr_array_add (edf->runs, runs);
  channel->length = dpl_runs_get_length (runs);
  if (!isnan (timeline->end_s))
    channel->length = MIN (channel->length, llround (timeline->end_s * channel->rate_hz));
  if (timeline->minimum_is_gap)
    signal->scale.invalid = signal->least;
}

DplRecording *
dpl_edf_read (const DplOpening *opening, GError **error)
{
  DplEdfHeader *header = dpl_edf_header_load (opening->input, opening->head, error);

  if (header == NULL)
    return NULL;

  Edf *edf = g_atomic_rc_box_new0 (Edf);
  g_autofree char *format = g_strdup_printf ("%cDF%s", header->width == 2 ? 'E' : 'B',
                                             header->kind == 0     ? ""
                                             : header->kind == 'C' ? "+C"
                                                                   : "+D");
  g_autoptr (DplRecording) recording = dpl_recording_new (format, read_edf, edf, unref_edf);
  edf->input = dpl_input_ref (opening->input);
  edf->header = header;
  edf->runs = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  if (!add_channels (recording, opening, error))
    return NULL;

  /* The limits are checked before the file is read through. */
  const gint64 n_records = count_records (edf, recording->warnings);
  if (n_records == 0)
    return dpl_refuse (error, DPL_ERROR_DAMAGED, _ ("It is cut short: it declares more than the file holds"));
  for (guint i = 0; i < recording->n_channels; i++)
    recording->channels[i].length = n_records * edf->signals[i]->per_record;

  DplEdfTimeline *timeline = &edf->timeline;
  if (!dpl_recording_finish (recording, error) ||
      !dpl_edf_timeline_read (timeline, opening, header, n_records, recording, error))
    return NULL;
  if (timeline->breaks->len * recording->n_channels > MAX_RUNS)
    return dpl_refuse (error, DPL_ERROR_LIMIT,
                       _ ("Its records span more than the limit of 31 days, or have too many gaps"));
  for (guint i = 0; i < recording->n_channels; i++)
    place_channel (edf, &recording->channels[i], edf->signals[i], timeline, n_records);
  dpl_warn_of_gaps (recording->warnings, timeline->breaks->len - 1);
  edf->n_records = n_records;
  if (timeline->n_annotated < n_records)
    dpl_recording_defer_annotations (recording, annotate, g_atomic_rc_box_acquire (edf), unref_edf);
  dpl_edf_header_describe (header, opening->head, recording);

  g_autoptr (GDateTime) start = recording->patient.recorded;
  recording->patient.recorded = start != NULL ? g_date_time_add_seconds (start, timeline->first_s) : NULL;
  return g_steal_pointer (&recording);
}
