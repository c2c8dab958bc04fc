/* How long work is run: on how many threads, who hears of its progress, and who may stop it.
 * Every function here accepts a NULL job, which means all cores, no progress and no cancelling. */
#pragma once

#include <gio/gio.h>

/* Called from any of the job's threads, one call at a time. */
typedef void (*DplProgressFunc) (double fraction, gpointer user_data);

typedef struct {
  GCancellable *cancellable;
  DplProgressFunc progress;
  gpointer user_data;
  guint n_threads; /* 0: one per core */
  double skipped;  /* the share of the whole work that comes before this job... */
  double left;     /* ...and after it */
} DplJob;

/* The stage of `job` that runs from fraction `from` to fraction `to` of it. */
DplJob dpl_job_stage (const DplJob *job, double from, double to);

/* Reports progress. Returns FALSE, with G_IO_ERROR_CANCELLED, if the job was cancelled. */
gboolean dpl_job_step (const DplJob *job, double fraction, GError **error);

guint dpl_job_count_threads (const DplJob *job);

typedef gboolean (*DplItemFunc) (gsize item, gpointer user_data, GError **error);

/* Calls `func` for items 0 to n_items - 1, started in that order, on the job's threads. Reports progress and checks
 * for cancelling between items, and stops at the first failure. */
gboolean dpl_job_for_each (const DplJob *job, gsize n_items, DplItemFunc func, gpointer user_data, GError **error);
