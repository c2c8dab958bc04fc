/* Writing and reading back through the engine: marks, gaps, ranges, threads, locales, previews and folders. */
#include "engine/formats/study-recording.h"
#include "tests/support/scratch.h"

#include <edflib.h>
#include <glib/gstdio.h>
#include <locale.h>
#include <string.h>

#define RATE_HZ 257.5
#define STEP_MV 0.00488

static const char *const extensions[] = { "hea", "edf", "bdf", "dcm", "dipole", "csv" };

static char *
in_folder (const char *name, const char *extension)
{
  g_autofree char *path = g_build_filename (scratch_get_folder (), name, NULL), *folder = g_path_get_dirname (path);

  g_assert_cmpint (g_mkdir_with_parents (folder, 0700), ==, 0);
  return g_strconcat (path, ".", extension, NULL);
}

static float
sample_at (guint lead, gint64 i)
{
  return lead == 1 && i >= 100 && i < 120 ? NAN : (float) ((double) ((i * (7 + lead)) % 801 - 400) * STEP_MV);
}

static DplRecording *
make_recording (gint64 length)
{
  static const char *const names[] = { "I", "II", "III", "V7" };
  DplBlock *block = dpl_block_new (G_N_ELEMENTS (names), (DplSpan){ 0, length }, RATE_HZ);

  for (guint lead = 0; lead < block->n_leads; lead++)
    for (gint64 i = 0; i < length; i++)
      dpl_block_lead (block, lead)[i] = sample_at (lead, i);

  DplRecording *recording = dpl_recording_new_from_block ("Test", block, names, NULL);
  for (guint lead = 0; lead < recording->n_channels; lead++)
    recording->channels[lead].step_mv = STEP_MV;
  recording->channels[2].origin = DPL_ORIGIN_COMPUTED;
  recording->channels[3].origin = DPL_ORIGIN_ESTIMATED;
  recording->simulated = TRUE;
  recording->patient = (DplPatient){ g_strdup ("Ana Ruiz"), g_strdup ("P-17"), 61, DPL_SEX_FEMALE,
                                     g_date_time_new_utc (2020, 5, 31, 10, 20, 30.25) };
  dpl_recording_add_annotation (recording, 103 / RATE_HZ, 0, 'V', NULL);
  dpl_recording_add_annotation (recording, 1500 / RATE_HZ, 0, '+', "(AFIB");
  dpl_recording_add_annotation (recording, 1600 / RATE_HZ, 0, '"', "Café <b>");
  return recording;
}

static DplRecording *
write_and_open (const DplRecording *recording, const char *name, const char *extension)
{
  g_autofree char *path = in_folder (name, extension);
  g_autoptr (GError) error = NULL;

  if (g_str_equal (extension, "dipole")) {
    hid_t file = dpl_hdf5_create_file (path, NULL);

    g_assert_true (dpl_study_recording_write (file, recording, FALSE, NULL, NULL) &&
                   dpl_hdf5_finish_file (&file, NULL));
  } else {
    dpl_formats_write (recording, path, NULL, NULL, &error);
    g_assert_no_error (error);
  }

  DplRecording *opened = dpl_formats_open (path, NULL, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpfloat_with_epsilon (opened->rate_hz, RATE_HZ, 1e-9);
  g_assert_cmpint (opened->length, ==, recording->length);
  return opened;
}

static void
check_samples (const DplRecording *recording, DplSpan span)
{
  const guint channels[] = { 3, 1, 0 };
  g_autoptr (DplBlock) block = dpl_recording_read (recording, channels, G_N_ELEMENTS (channels), span, NULL);

  for (guint k = 0; k < block->n_leads; k++) {
    for (gint64 i = span.start; i < span.end; i++) {
      const float wanted = i < recording->length ? sample_at (channels[k], i) : NAN,
                  found = dpl_block_lead (block, k)[i - span.start];

      g_assert_true (isnan (wanted) ? isnan (found) : fabsf (found - wanted) < 2e-6);
    }
  }
}

static void
check_description (const DplRecording *opened, const DplRecording *recording)
{
  g_assert_true (opened->simulated);
  for (guint i = 0; i < recording->n_channels; i++) {
    g_assert_cmpint (opened->channels[i].lead, ==, recording->channels[i].lead);
    g_assert_cmpint (opened->channels[i].origin, ==, recording->channels[i].origin);
    g_assert_cmpfloat_with_epsilon (opened->channels[i].step_mv, STEP_MV, 1e-9);
  }
  g_assert_cmpstr (opened->patient.name, ==, "Ana Ruiz");
  g_assert_cmpstr (opened->patient.id, ==, "P-17");
  g_assert_cmpfloat (opened->patient.age_years, ==, 61);
  g_assert_cmpint (opened->patient.sex, ==, DPL_SEX_FEMALE);
  g_assert_true (g_date_time_equal (opened->patient.recorded, recording->patient.recorded));
  g_assert_cmpuint (opened->annotations->len, ==, recording->annotations->len);
  for (guint i = 0; i < opened->annotations->len; i++) {
    const DplAnnotation *found = &g_array_index (opened->annotations, DplAnnotation, i),
                        *wanted = &g_array_index (recording->annotations, DplAnnotation, i);

    g_assert_cmpfloat_with_epsilon (found->time_s, wanted->time_s, 1e-5);
    g_assert_cmpint (found->symbol, ==, wanted->symbol);
    g_assert_cmpstr (found->text, ==, wanted->text);
  }
}

static void
test_round_trips (void)
{
  g_autoptr (DplRecording) recording = make_recording (2003);

  for (gsize i = 0; i < G_N_ELEMENTS (extensions); i++) {
    g_autoptr (DplRecording) opened = write_and_open (recording, "r", extensions[i]);

    check_samples (opened, (DplSpan){ 0, 2010 });
    if (!g_str_equal (extensions[i], "csv"))
      check_description (opened, recording);
  }
}

static void
test_decimal_comma_locale (void)
{
  g_autofree char *locale = in_folder ("locales/de_DE", "ISO-8859-1"), *folder = g_path_get_dirname (locale);
  g_autoptr (GSubprocess) compiler = g_subprocess_new (G_SUBPROCESS_FLAGS_NONE, NULL, "localedef", "-i", "de_DE",
                                                       "-f", "ISO-8859-1", locale, NULL);
  char half[8];

  g_assert_true (g_subprocess_wait_check (compiler, NULL, NULL));
  g_setenv ("LOCPATH", folder, TRUE);
  g_assert_nonnull (setlocale (LC_NUMERIC, "de_DE.ISO-8859-1"));
  g_snprintf (half, sizeof half, "%.1f", 0.5);
  g_assert_cmpstr (half, ==, "0,5");
  test_round_trips ();
  setlocale (LC_NUMERIC, "C");
}

static gboolean
read_a_range (gsize item, gpointer recording, GError **error)
{
  const gint64 start = (gint64) item * 9973;

  check_samples (recording, (DplSpan){ start, start + 1 + (gint64) item * 701 });
  return TRUE;
}

/* Long enough that a text table is not kept in memory. */
static void
test_ranges_on_threads (void)
{
  g_autoptr (DplRecording) recording = make_recording (270000);
  const DplJob job = { .n_threads = 4 };

  for (gsize i = 0; i < G_N_ELEMENTS (extensions); i++) {
    g_autoptr (DplRecording) opened = write_and_open (recording, "long", extensions[i]);

    g_assert_true (dpl_job_for_each (&job, 28, read_a_range, opened, NULL));
  }
}

/* EDFlib refuses any file that strays from the standard. */
static void
test_edflib_accepts_edf (void)
{
  g_autoptr (DplRecording) recording = make_recording (2003);
  g_autofree struct edf_hdr_struct *header = g_new (struct edf_hdr_struct, 1);

  for (gsize i = 1; i <= 2; i++) {
    g_autoptr (DplRecording) opened = write_and_open (recording, "r", extensions[i]);
    double mv[100];

    edfopen_file_readonly (opened->path, header, EDFLIB_READ_ALL_ANNOTATIONS);
    g_assert_cmpint (header->filetype, ==, i == 1 ? EDFLIB_FILETYPE_EDFPLUS : EDFLIB_FILETYPE_BDFPLUS);
    g_assert_cmpint (edfread_physical_samples (header->handle, 3, G_N_ELEMENTS (mv), mv), ==, G_N_ELEMENTS (mv));
    for (gint64 k = 0; k < (gint64) G_N_ELEMENTS (mv); k++)
      g_assert_cmpfloat_with_epsilon (mv[k], sample_at (3, k), 1e-6);
    edfclose_file (header->handle);
  }
}

/* How many times this process has asked the system to read, and how many bytes it was given. */
static void
count_reads (gint64 *n_calls, gint64 *n_bytes)
{
  g_autofree char *text = NULL;

  g_assert_true (g_file_get_contents ("/proc/self/io", &text, NULL, NULL));
  *n_calls = g_ascii_strtoll (strstr (text, "syscr:") + strlen ("syscr:"), NULL, 10);
  *n_bytes = g_ascii_strtoll (strstr (text, "rchar:") + strlen ("rchar:"), NULL, 10);
}

static void
test_opening_reads_little (void)
{
  const guint n_beats = 20000;
  g_autoptr (DplRecording) recording = make_recording (1000000);

  if (!g_file_test ("/proc/self/io", G_FILE_TEST_EXISTS)) {
    g_test_skip ("The kernel does not count reads");
    return;
  }
  dpl_recording_clear_annotations (recording);
  for (guint i = 0; i < n_beats; i++)
    dpl_recording_add_annotation (recording, i * 0.19, 0, 'N', NULL);
  for (gsize i = 0; i < 2; i++) {
    g_autoptr (DplRecording) first = write_and_open (recording, "long", extensions[i]);
    gint64 n_calls[2], n_bytes[2];

    count_reads (&n_calls[0], &n_bytes[0]);
    g_autoptr (DplRecording) opened = dpl_formats_open (first->path, NULL, NULL, NULL);
    count_reads (&n_calls[1], &n_bytes[1]);
    g_assert_cmpint (n_calls[1] - n_calls[0], <, 120);
    g_assert_cmpint (n_bytes[1] - n_bytes[0], <, 36000);

    g_autoptr (GArray) annotations = dpl_recording_dup_annotations (opened, NULL);
    g_assert_cmpuint (annotations->len, ==, n_beats);
    check_samples (opened, (DplSpan){ 0, 200 });
  }
}

static char *
store (const char *name, const char *extension, const char *text)
{
  char *path = in_folder (name, extension);

  g_assert_true (g_file_set_contents (path, text, -1, NULL));
  return path;
}

static void
test_preview (void)
{
  g_autofree char *path = store ("bare", "txt", "Ward 3\r\n10 20 30\r\n-4 25 31\r\n");
  const DplOpenOptions options = { .rate_hz = 250, .names = "I,,V2" };
  g_autoptr (DplPreview) bare = dpl_formats_preview (path, NULL, NULL);
  g_autoptr (DplPreview) told = dpl_formats_preview (path, &options, NULL);

  g_assert_cmpint (bare->missing, ==, DPL_MISSING_RATE | DPL_MISSING_UNIT | DPL_MISSING_NAMES);
  g_assert_true (g_str_has_prefix (bare->first_lines, "Ward 3\n10 20 30\n"));
  g_assert_cmpuint (bare->recording->n_channels, ==, 3);
  g_assert_cmpint (told->missing, ==, DPL_MISSING_UNIT);
  g_assert_cmpstr (told->recording->channels[1].name, ==, "ch2");
  g_assert_cmpint (told->recording->channels[2].lead, ==, DPL_LEAD_V2);
}

static void
test_folder_search (void)
{
  static const char *const wanted[] = { "a/r.hea", "b/deep/r.edf", "joined.hea", "r.csv" };
  g_autoptr (DplRecording) recording = make_recording (2003);

  dpl_recording_unref (write_and_open (recording, "b/deep/r", "edf"));
  dpl_recording_unref (write_and_open (recording, "a/r", "hea"));
  dpl_recording_unref (write_and_open (recording, "part", "hea"));
  dpl_recording_unref (write_and_open (recording, "r", "csv"));
  g_free (store ("joined", "hea", "joined/1 4 257.5\npart 2003\n"));
  g_free (store ("labels", "csv", "record,age,sex\nr,61,1\ns,62,0\n"));
  g_free (store ("a/notes", "txt", "Seen on ward 3.\n"));

  g_autoptr (GPtrArray) found = dpl_formats_search_folder (scratch_get_folder (), NULL, NULL);
  g_assert_cmpuint (found->len, ==, G_N_ELEMENTS (wanted));
  for (guint i = 0; i < found->len; i++)
    g_assert_cmpstr ((char *) found->pdata[i] + strlen (scratch_get_folder ()) + 1, ==, wanted[i]);
}

static void
test_cancelled_write_leaves_nothing (void)
{
  g_autoptr (DplRecording) recording = make_recording (2003);
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  const DplJob job = { cancellable };

  g_cancellable_cancel (cancellable);
  for (guint i = 0; dpl_formats_get_writable (i) != NULL; i++) {
    g_autofree char *extension = g_strndup (dpl_formats_get_writable (i)->extensions, 3),
                    *path = in_folder ("r", extension);
    g_autoptr (GError) error = NULL;

    g_assert_false (dpl_formats_write (recording, path, NULL, &job, &error));
    g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_assert_cmpint (g_rmdir (scratch_get_folder ()), ==, 0);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/formats/round-trips", test_round_trips);
  g_test_add_func ("/formats/decimal-comma-locale", test_decimal_comma_locale);
  g_test_add_func ("/formats/ranges-on-threads", test_ranges_on_threads);
  g_test_add_func ("/formats/edflib-accepts-edf", test_edflib_accepts_edf);
  g_test_add_func ("/formats/opening-reads-little", test_opening_reads_little);
  g_test_add_func ("/formats/preview", test_preview);
  g_test_add_func ("/formats/folder-search", test_folder_search);
  g_test_add_func ("/formats/cancelled-write-leaves-nothing", test_cancelled_write_leaves_nothing);
  return g_test_run ();
}
