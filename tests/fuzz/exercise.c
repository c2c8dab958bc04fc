#include "tests/fuzz/exercise.h"

#include "engine/formats/reader.h"

#include <glib/gstdio.h>
#include <string.h>

#define PART "\n--part--\n"
#define STRETCH 300        /* samples read in each place */
#define MOST_WRITTEN 20000 /* samples of a recording that is also written */

static const struct {
  const char *name;
  DplReader *read;
} parsers[] = {
  { "wfdb", dpl_wfdb_read },   { "table", dpl_table_read },     { "edf", dpl_edf_read },
  { "ishne", dpl_ishne_read }, { "dicom", dpl_dicom_read },     { "scp", dpl_scp_read },
  { "muse", dpl_muse_read },   { "philips", dpl_philips_read }, { "aecg", dpl_aecg_read },
};

const char *
exercise_get_parser (guint index)
{
  return index < G_N_ELEMENTS (parsers) ? parsers[index].name : NULL;
}

static char *
store (const char *folder, const char *name, const guint8 *data, gsize size)
{
  char *path = g_build_filename (folder, name, NULL);

  g_unlink (path);
  g_assert_true (g_file_set_contents_full (path, size > 0 ? (const char *) data : "", (gssize) size,
                                           G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return path;
}

static char *
store_record (const char *folder, const guint8 *data, gsize size)
{
  static const char *const names[] = { "r.hea", "r.dat", "r.atr", "s.hea" };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
    const guint8 *end = size > 0 ? memmem (data, size, PART, strlen (PART)) : NULL;
    const gsize length = end != NULL ? (gsize) (end - data) : size,
                used = end != NULL ? length + strlen (PART) : size;

    g_free (store (folder, names[i], data, length));
    data += used;
    size -= used;
  }
  return g_build_filename (folder, names[0], NULL);
}

static gboolean
belongs_to (const char *parser, const char *path)
{
  g_autoptr (DplOpening) opening = dpl_opening_new (path, NULL, NULL, NULL);
  const DplFormat *format = opening->head_size > 0 ? dpl_format_recognise (opening, FALSE) : NULL;

  /* A search of the folder would look into the file too. */
  if (format != NULL && format->is_listed != NULL)
    format->is_listed (opening);
  for (gsize i = 0; format != NULL && i < G_N_ELEMENTS (parsers); i++)
    if (g_str_equal (parsers[i].name, parser) && format->read == parsers[i].read)
      return TRUE;
  return FALSE;
}

static void
check_text (const char *text)
{
  g_assert_true (text == NULL || g_utf8_validate (text, -1, NULL));
}

static void
check_description (const DplRecording *recording)
{
  check_text (recording->patient.name);
  check_text (recording->patient.id);
  for (guint i = 0; i < recording->comments->len; i++)
    check_text (recording->comments->pdata[i]);
  for (guint i = 0; i < recording->warnings->len; i++)
    check_text (((const DplWarning *) recording->warnings->pdata[i])->message);

  g_autoptr (GArray) annotations = dpl_recording_dup_annotations (recording, NULL);
  for (guint i = 0; i < annotations->len; i++)
    g_assert_true (isfinite (g_array_index (annotations, DplAnnotation, i).time_s));
}

/* A sample is never infinite, and is the same wherever a read begins. */
static void
check_samples (const DplRecording *recording)
{
  for (guint channel = 0; channel < recording->n_channels; channel += 1 + channel / 2) {
    for (gint64 half = 0; half <= 2; half++) {
      const gint64 start = recording->channels[channel].length * half / 2 - STRETCH / 2;
      g_autoptr (DplBlock) whole =
          dpl_recording_read_channel (recording, channel, (DplSpan){ start, start + STRETCH }, NULL);
      g_autoptr (DplBlock) part =
          dpl_recording_read_channel (recording, channel, (DplSpan){ start + 101, start + STRETCH }, NULL);

      for (gsize i = 0; whole != NULL && part != NULL && i < part->length; i++)
        g_assert_true (isnan (part->mv[i]) ? isnan (whole->mv[i + 101])
                                           : part->mv[i] == whole->mv[i + 101] && isfinite (part->mv[i]));
    }
  }
}

static void
write_again (const DplRecording *recording, const char *folder, guint choice)
{
  const DplFileType *type = dpl_formats_get_writable (choice);
  double n_samples = (double) recording->length * recording->n_channels;

  for (guint i = 0; i < recording->n_channels; i++)
    n_samples += dpl_recording_get_duration_s (recording) * recording->channels[i].rate_hz;
  if (type == NULL || n_samples > MOST_WRITTEN)
    return;

  g_autofree char *path = g_strdup_printf ("%s/written.%.3s", folder, type->extensions);
  g_autoptr (GError) error = NULL;
  if (!dpl_formats_write (recording, path, NULL, NULL, &error))
    g_assert_nonnull (error);
}

ExerciseOutcome
exercise (const char *parser, const char *folder, const guint8 *data, gsize size)
{
  g_autofree char *path =
      g_str_equal (parser, "wfdb") ? store_record (folder, data, size) : store (folder, "input", data, size);
  g_autoptr (GBytes) bytes = g_bytes_new_static (data, size);
  g_autoptr (GError) error = NULL;

  if (!belongs_to (parser, path))
    return EXERCISE_OTHER_FORMAT;

  g_autoptr (DplRecording) recording = dpl_formats_open (path, NULL, NULL, &error);
  g_assert_true ((recording == NULL) == (error != NULL));
  if (g_error_matches (error, DPL_ERROR, DPL_ERROR_NEEDS_OPTIONS)) {
    g_autoptr (DplPreview) preview = dpl_formats_preview (path, NULL, NULL);

    recording = preview != NULL ? dpl_recording_ref (preview->recording) : NULL;
  }
  if (recording == NULL) {
    check_text (error->message);
    return EXERCISE_REFUSED;
  }
  check_description (recording);
  check_samples (recording);
  if (recording->median != NULL)
    check_samples (recording->median);
  write_again (recording, folder, g_bytes_hash (bytes) % 61);
  return EXERCISE_OPENED;
}

void
exercise_remove_folder (const char *folder)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);

  for (const char *name; listing != NULL && (name = g_dir_read_name (listing)) != NULL;) {
    g_autofree char *path = g_build_filename (folder, name, NULL);

    exercise_remove_folder (path);
  }
  g_remove (folder);
}
