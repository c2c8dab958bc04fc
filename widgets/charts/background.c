#include "widgets/charts/background.h"

typedef struct {
  DplBackground *owner; /* NULL once the job is not wanted; for the main thread only */
  DplBackgroundWork work;
  GDestroyNotify free_value;
  DplResult *result;
  GBytes *options;
  gpointer value;
  GError *error;
} Job;

struct DplBackground {
  DplBackgroundWork work;
  GDestroyNotify free_value;
  DplBackgroundReady ready;
  gpointer user_data;
  Job *running, *done;
};

static void
free_job (Job *job)
{
  if (job->value != NULL)
    job->free_value (job->value);
  g_clear_error (&job->error);
  g_bytes_unref (job->options);
  dpl_result_unref (job->result);
  g_free (job);
}

DplBackground *
dpl_background_new (DplBackgroundWork work, GDestroyNotify free_value, DplBackgroundReady ready, gpointer user_data)
{
  const DplBackground self = { work, free_value, ready, user_data };

  return g_memdup2 (&self, sizeof self);
}

static void
abandon (DplBackground *self)
{
  if (self->running != NULL)
    self->running->owner = NULL;
  self->running = NULL;
}

void
dpl_background_free (DplBackground *self)
{
  dpl_background_follow (self, NULL);
  g_free (self);
}

void
dpl_background_follow (DplBackground *self, const DplResult *result)
{
  const DplRecording *source = result != NULL ? result->study->source : NULL;

  if (self->running != NULL && self->running->result->study->source != source)
    abandon (self);
  if (self->done != NULL && self->done->result->study->source != source)
    g_clear_pointer (&self->done, free_job);
}

static void
do_job (Job *job)
{
  job->value = job->work (job->result, g_bytes_get_data (job->options, NULL), &job->error);
}

static void
do_job_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  do_job (data);
  g_task_return_boolean (task, TRUE);
}

static void
keep_job (DplBackground *self, Job *job)
{
  g_clear_pointer (&self->done, free_job);
  self->done = job;
}

static void
on_job_done (GObject *source, GAsyncResult *task, gpointer data)
{
  Job *job = data;
  DplBackground *self = job->owner;

  if (self == NULL) {
    free_job (job);
    return;
  }
  self->running = NULL;
  keep_job (self, job);
  self->ready (self->user_data);
}

gpointer
dpl_background_get (DplBackground *self, DplResult *result, gconstpointer options, gsize options_size, gboolean now)
{
  g_autoptr (GBytes) bytes = g_bytes_new (options, options_size);
  const gboolean current =
      self->done != NULL && self->done->result == result && g_bytes_equal (self->done->options, bytes);

  if (!current && (now || self->running == NULL)) {
    Job *job = g_new (Job, 1);

    *job = (Job){ self, self->work, self->free_value, dpl_result_ref (result), g_bytes_ref (bytes) };
    abandon (self);
    if (now) {
      do_job (job);
      keep_job (self, job);
    } else {
      g_autoptr (GTask) task = g_task_new (NULL, NULL, on_job_done, job);

      self->running = job;
      g_task_set_task_data (task, job, NULL);
      g_task_run_in_thread (task, do_job_in_thread);
    }
  }
  return self->done != NULL ? self->done->value : NULL;
}

const GError *
dpl_background_get_error (const DplBackground *self)
{
  return self->done != NULL ? self->done->error : NULL;
}
