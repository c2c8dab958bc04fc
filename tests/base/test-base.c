#include "engine/base/atomic-file.h"
#include "engine/base/error.h"
#include "engine/base/job.h"
#include "engine/base/number.h"
#include "engine/base/stats.h"

#include <glib/gstdio.h>
#include <math.h>

static void
test_numbers (void)
{
  static const struct {
    double value;
    guint decimals;
    const char *text;
  } cases[] = { { 0, 0, "0" },
                { 1.5, 3, "1.500" },
                { -0.0004, 3, "0.000" },
                { -0.0005001, 3, "-0.001" },
                { 999.9996, 3, "1000.000" },
                { 86400.0021, 4, "86400.0021" },
                { NAN, 2, "" },
                { INFINITY, 2, "" } };
  double value = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GString) text = g_string_new (NULL);

    dpl_append_number (text, cases[i].value, cases[i].decimals);
    g_assert_cmpstr (text->str, ==, cases[i].text);
  }
  g_assert_true (dpl_parse_number ("-2.5e1", &value) && value == -25);
  g_assert_false (dpl_parse_number ("2,5", &value) || dpl_parse_number ("", &value) ||
                  dpl_parse_number ("nan", &value));
}

static void
test_text_stays_text (void)
{
  g_autoptr (GString) csv = g_string_new (NULL), json = g_string_new (NULL);

  dpl_append_csv_text (csv, "=1+1");
  dpl_append_csv_text (csv, "a,\"b\"");
  g_assert_cmpstr (csv->str, ==, "'=1+1\"a,\"\"b\"\"\"");
  dpl_append_json_text (json, "a\"\\\n\xff");
  g_assert_cmpstr (json->str, ==, "\"a\\\"\\\\\\u000a\xef\xbf\xbd\"");
}

static void
test_statistics_pass_over_gaps (void)
{
  double values[] = { 4, NAN, 1, 3, 2 }, none[] = { NAN };
  const float a[] = { 1, 2, NAN, 3 }, b[] = { -2, -4, 9, -6 };

  g_assert_cmpfloat (dpl_median (values, 5), ==, 2.5);
  g_assert_true (isnan (dpl_median (none, 1)));
  g_assert_cmpfloat_with_epsilon (dpl_correlation (a, b, 4), -1, 1e-12);
  g_assert_cmpfloat_with_epsilon (dpl_rms_difference (a, b, 4), sqrt (42), 1e-12);
}

static gboolean
square (gsize item, gpointer squares, GError **error)
{
  ((gsize *) squares)[item] = item * item;
  return item != 70 || dpl_fail (error, DPL_ERROR_INVALID, "seventy");
}

static void
note_progress (double fraction, gpointer last)
{
  g_assert_cmpfloat (fraction, >=, *(double *) last);
  *(double *) last = fraction;
}

static void
test_jobs (void)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GError) error = NULL;
  double progress = 0.5;
  const DplJob job = { cancellable, note_progress, &progress, 3 };
  const DplJob half = dpl_job_stage (&job, 0.5, 1), stage = dpl_job_stage (&half, 0, 0.5);
  gsize squares[100] = { 0 };

  g_assert_true (dpl_job_for_each (&stage, 50, square, squares, NULL));
  g_assert_cmpuint (squares[49], ==, 2401);
  g_assert_cmpfloat (progress, ==, 0.75);
  g_assert_false (dpl_job_for_each (NULL, 100, square, squares, &error));
  g_assert_error (error, DPL_ERROR, DPL_ERROR_INVALID);
  g_clear_error (&error);

  progress = 0;
  squares[2] = 0;
  g_cancellable_cancel (cancellable);
  g_assert_false (dpl_job_for_each (&job, 50, square, squares, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_assert_cmpuint (squares[2], ==, 0);
}

static void
test_abandoned_write_leaves_the_old_file (void)
{
  g_autofree char *folder = g_dir_make_tmp (NULL, NULL), *path = g_build_filename (folder, "file", NULL),
                  *text = NULL;

  g_assert_true (dpl_atomic_file_set_contents (path, "old", 3, NULL));
  DplAtomicFile *file = dpl_atomic_file_new (path, NULL);
  g_assert_true (g_file_set_contents (file->temporary, "new", 3, NULL));
  dpl_atomic_file_free (file);
  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  g_assert_cmpstr (text, ==, "old");
  g_assert_cmpint (g_unlink (path), ==, 0);
  g_assert_cmpint (g_rmdir (folder), ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/base/numbers", test_numbers);
  g_test_add_func ("/base/text-stays-text", test_text_stays_text);
  g_test_add_func ("/base/statistics-pass-over-gaps", test_statistics_pass_over_gaps);
  g_test_add_func ("/base/jobs", test_jobs);
  g_test_add_func ("/base/abandoned-write-leaves-the-old-file", test_abandoned_write_leaves_the_old_file);
  return g_test_run ();
}
