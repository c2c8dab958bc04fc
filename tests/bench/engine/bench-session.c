/* What a window asks of the engine, timed: the first beats in view, a correction, cancelling, and many recordings
 * in a row. Prints JSON, for bench.py.
 *
 *   bench-session LONG SHORT RUNS */
#include "engine/base/process.h"
#include "engine/study/analysis.h"

#include <locale.h>
#include <stdio.h>

#define N_CANCELS 12
#define N_RECORDINGS 200
#define N_WARMING 20

typedef struct {
  double focus_s;
  double start_s;
  double in_view_s; /* from the start until a measured beat near the focus was shown */
} Watch;

typedef struct {
  GCancellable *cancellable;
  double after_s;
  double cancelled_s;
} Alarm;

static double
now_s (void)
{
  return (double) g_get_monotonic_time () / G_USEC_PER_SEC;
}

static DplStudy *
open_study (const char *path)
{
  g_autoptr (GError) error = NULL;
  DplStudy *study = dpl_study_open (path, NULL, NULL, &error);

  g_assert_no_error (error);
  return study;
}

static void
watch_partial (DplResult *result, gpointer data)
{
  Watch *watch = data;
  const gssize beat = dpl_beats_find_nearest (result->beats, result->n_beats, watch->focus_s);

  if (beat >= 0 && isfinite (result->vectors[beat].eigen.percent[0]))
    watch->in_view_s = fmin (watch->in_view_s, now_s () - watch->start_s);
}

/* Opens and analyses as the window does, with the middle of the recording in view. */
static DplResult *
analyse_in_view (const char *path, GCancellable *cancellable, double *in_view_s)
{
  Watch watch = { .start_s = now_s (), .in_view_s = INFINITY };
  g_autoptr (DplStudy) study = open_study (path);

  watch.focus_s = dpl_recording_get_duration_s (study->source) / 2;

  const DplAnalysisOptions options = { .partial = watch_partial, .user_data = &watch, .focus_s = watch.focus_s };
  DplResult *result = dpl_analyse (study, &options, &(DplJob){ cancellable }, NULL);
  if (in_view_s != NULL)
    *in_view_s = fmin (*in_view_s, watch.in_view_s);
  return result;
}

/* The slowest of the kinds of correction to one beat. */
static double
time_corrections_s (DplResult *result)
{
  const double r_s = result->beats[result->n_beats / 2].r_s;
  const DplCorrection corrections[] = { { DPL_CORRECTION_REMOVE, r_s },
                                        { DPL_CORRECTION_ADD, r_s + 0.3, DPL_CLASS_V },
                                        { DPL_CORRECTION_LABEL, r_s, DPL_CLASS_F },
                                        { DPL_CORRECTION_MARK, r_s, .mark = DPL_MARK_T_END, .offset_s = 0.3 } };
  double slowest_s = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (corrections); i++) {
    const double start_s = now_s ();
    g_autoptr (DplStudy) study = dpl_study_copy (result->study);

    g_array_append_val (study->corrections, corrections[i]);

    g_autoptr (DplResult) corrected = dpl_analyse (study, &(DplAnalysisOptions){ .previous = result }, NULL, NULL);
    g_assert_nonnull (corrected);
    slowest_s = fmax (slowest_s, now_s () - start_s);
  }
  return slowest_s;
}

static gpointer
ring (gpointer data)
{
  Alarm *alarm = data;

  g_usleep ((gulong) (alarm->after_s * G_USEC_PER_SEC));
  alarm->cancelled_s = now_s ();
  g_cancellable_cancel (alarm->cancellable);
  return NULL;
}

/* How long an analysis goes on once it is cancelled; less than 0 if it had finished. */
static double
time_cancel_s (const char *path, double after_s)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  Alarm alarm = { cancellable, after_s };
  GThread *thread = g_thread_new ("alarm", ring, &alarm);
  g_autoptr (DplResult) result = analyse_in_view (path, cancellable, NULL);
  const double stopped_s = now_s ();

  g_thread_join (thread);
  return stopped_s - alarm.cancelled_s;
}

static double
measure_private_mb (void)
{
  static const char key[] = "RssAnon:";
  g_autofree char *status = NULL;

  g_assert_true (g_file_get_contents ("/proc/self/status", &status, NULL, NULL));
  return g_ascii_strtod (strstr (status, key) + strlen (key), NULL) * 1024 / 1e6;
}

static void
print_memory (const char *path)
{
  GRand *random = g_rand_new_with_seed (1);

  for (int done = 0; done < N_RECORDINGS; done += 2) {
    const double start_s = now_s ();

    if (done == N_WARMING)
      printf ("\"early_mb\": %f, ", measure_private_mb ());
    dpl_result_unref (analyse_in_view (path, NULL, NULL));
    time_cancel_s (path, g_rand_double (random) * (now_s () - start_s));
  }
  printf ("\"late_mb\": %f, ", measure_private_mb ());
  g_rand_free (random);
}

int
main (int argc, char **argv)
{
  double whole_s = INFINITY, in_view_s = INFINITY, correction_s = INFINITY, cancel_s = 0;

  if (argc != 4) {
    fputs ("usage: bench-session LONG SHORT RUNS\n", stderr);
    return 2;
  }
  dpl_process_set_up ();
  setlocale (LC_NUMERIC, "C");
  printf ("{");
  print_memory (argv[2]);
  for (gint64 run = 0; run < g_ascii_strtoll (argv[3], NULL, 10); run++) {
    const double start_s = now_s ();
    g_autoptr (DplResult) result = analyse_in_view (argv[1], NULL, &in_view_s);

    whole_s = fmin (whole_s, now_s () - start_s);
    correction_s = fmin (correction_s, time_corrections_s (result));
  }
  for (int i = 0; i < N_CANCELS; i++)
    cancel_s = fmax (cancel_s, time_cancel_s (argv[1], whole_s * (i + 0.5) / N_CANCELS));
  printf ("\"whole_s\": %f, \"in_view_s\": %f, \"correction_s\": %f, \"cancel_s\": %f}\n", whole_s, in_view_s,
          correction_s, cancel_s);
  return 0;
}
