/* The table of readable formats, and what is done to a recording whatever its format. */
#include "engine/formats/reader.h"

#include <string.h>

/* Formats with a signature come first, and those known only by their likeness or their neighbours last. */
static const DplFormat formats[] = {
  { dpl_wfdb_sniff_header, dpl_wfdb_read },
  { dpl_wfdb_sniff_signals, dpl_wfdb_read_companion },
  { dpl_wfdb_sniff_companion, dpl_wfdb_read_companion },
};

const DplFormat *
dpl_format_recognise (const DplOpening *opening)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    if (formats[i].sniff (opening))
      return &formats[i];
  return NULL;
}

static void
name_after_file (DplRecording *recording, const char *path)
{
  if (recording->path == NULL)
    recording->path = g_strdup (path);
  if (recording->name == NULL) {
    char *dot = strrchr (recording->name = g_filename_display_basename (recording->path), '.');

    if (dot != NULL && dot != recording->name)
      *dot = '\0';
  }
}

DplRecording *
dpl_formats_open (const char *path, const DplOpenOptions *options, const DplJob *job, GError **error)
{
  g_return_val_if_fail (path != NULL, NULL);

  /* WFDB's own tools name a record without an extension. */
  g_autofree char *header = g_strconcat (path, ".hea", NULL);
  if (!g_file_test (path, G_FILE_TEST_EXISTS) && g_file_test (header, G_FILE_TEST_IS_REGULAR))
    path = header;

  g_autoptr (DplOpening) opening = dpl_opening_new (path, options, job, error);
  if (opening == NULL)
    return NULL;
  if (opening->head_size == 0)
    return dpl_refuse (error, DPL_ERROR_UNKNOWN_FORMAT, _ ("The file is empty"));

  const DplFormat *format = dpl_format_recognise (opening);
  if (format == NULL)
    return dpl_refuse (error, DPL_ERROR_UNKNOWN_FORMAT, _ ("It is not a recording in a format that Dipole reads"));

  g_autoptr (DplRecording) recording = format->read (opening, error);
  if (recording == NULL || !dpl_recording_finish (recording, error))
    return NULL;
  name_after_file (recording, path);
  return g_steal_pointer (&recording);
}

guint
dpl_formats_count_items (const char *path)
{
  g_autoptr (DplOpening) opening = dpl_opening_new (path, NULL, NULL, NULL);
  const DplFormat *format = opening != NULL ? dpl_format_recognise (opening) : NULL;

  return format != NULL && format->count_items != NULL ? format->count_items (opening) : 1;
}
