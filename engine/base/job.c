#include "engine/base/job.h"

#include <pthread.h>

/* POSIX threads and locks, rather than GLib's, so that ThreadSanitizer sees them. */
typedef struct {
  const DplJob *job;
  DplItemFunc func;
  gpointer user_data;
  gsize n_items;
  pthread_mutex_t lock;
  gsize next;
  gsize done;
  GError *error;
} Queue;

DplJob
dpl_job_stage (const DplJob *job, double from, double to)
{
  DplJob stage = job != NULL ? *job : (DplJob){ 0 };
  const double share = 1 - stage.skipped - stage.left;

  stage.skipped += share * from;
  stage.left += share * (1 - to);
  return stage;
}

gboolean
dpl_job_step (const DplJob *job, double fraction, GError **error)
{
  if (job == NULL)
    return TRUE;
  if (job->progress != NULL)
    job->progress (job->skipped + fraction * (1 - job->skipped - job->left), job->user_data);
  return !g_cancellable_set_error_if_cancelled (job->cancellable, error);
}

guint
dpl_job_count_threads (const DplJob *job)
{
  return job != NULL && job->n_threads > 0 ? job->n_threads : g_get_num_processors ();
}

static void *
work (void *data)
{
  Queue *queue = data;

  pthread_mutex_lock (&queue->lock);
  while (queue->error == NULL && queue->next < queue->n_items &&
         dpl_job_step (queue->job, (double) queue->done / (double) queue->n_items, &queue->error)) {
    const gsize item = queue->next++;
    g_autoptr (GError) error = NULL;

    pthread_mutex_unlock (&queue->lock);
    queue->func (item, queue->user_data, &error);
    pthread_mutex_lock (&queue->lock);
    queue->done++;
    if (error != NULL && queue->error == NULL)
      queue->error = g_steal_pointer (&error);
  }
  pthread_mutex_unlock (&queue->lock);
  return NULL;
}

gboolean
dpl_job_for_each (const DplJob *job, gsize n_items, DplItemFunc func, gpointer user_data, GError **error)
{
  Queue queue = { job, func, user_data, n_items, PTHREAD_MUTEX_INITIALIZER };
  const gsize n_threads = n_items > 1 ? MIN (dpl_job_count_threads (job), n_items) : 1;
  g_autofree pthread_t *others = g_new (pthread_t, n_threads);
  gsize n_others = 0;

  while (n_others + 1 < n_threads && pthread_create (&others[n_others], NULL, work, &queue) == 0)
    n_others++;
  work (&queue);
  for (gsize i = 0; i < n_others; i++)
    pthread_join (others[i], NULL);
  pthread_mutex_destroy (&queue.lock);

  if (queue.error != NULL) {
    g_propagate_error (error, queue.error);
    return FALSE;
  }
  return dpl_job_step (job, 1, error);
}
