#include "engine/patch/live/capture.h"

#include "engine/base/atomic-file.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/formats/describe.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

/* Together well under the two seconds that a crash may cost. */
#define BEHIND_S 1.0
#define INTERVAL_US (G_USEC_PER_SEC / 4)
#define COUNTS_PER_MV 2000
#define LONGEST_COMMENT 200

struct DplCapture {
  DplReceiver *receiver;
  DplHubStatus status;
  int descriptor;
  DplSpan span; /* what is to be written */
  GThread *thread;

  GMutex lock; /* for the rest */
  GCond woken;
  gboolean stopping;
  gint64 written;
  GError *error;
};

static char *
dup_stem (const char *path)
{
  return g_strndup (path, strlen (path) - strlen (".hea"));
}

gboolean
dpl_capture_check_path (const char *path, GError **error)
{
  g_autofree char *name = g_path_get_basename (path);

  if (!g_str_has_suffix (path, ".hea") || *name == '.' || *name == '#' || strpbrk (name, " \t\r\n\\") != NULL)
    return dpl_fail (error, DPL_ERROR_INVALID,
                     _ ("Live samples go to a WFDB record, whose name ends in .hea and has no spaces"));

  g_autofree char *stem = dup_stem (path), *data = g_strconcat (stem, ".dat", NULL),
                  *folder = g_path_get_dirname (path);
  if (g_file_test (path, G_FILE_TEST_EXISTS) || g_file_test (data, G_FILE_TEST_EXISTS))
    return dpl_fail (error, DPL_ERROR_DENIED, _ ("A record of that name exists, and is not overwritten"));
  return g_access (folder, W_OK) == 0 || dpl_fail_with_errno (error, errno);
}

static void
append_comment (GString *header, const char *key, const char *value)
{
  g_autofree char *line = value != NULL ? dpl_text_from_bytes (value, LONGEST_COMMENT) : NULL;

  if (line != NULL)
    g_string_append_printf (header, "# %s%s\n", key, line);
}

/* A length of 0 says that the signal file tells it. */
static gboolean
write_header (const DplCapture *capture, const DplCaptureOptions *options, const char *stem, GError **error)
{
  const DplHubStatus *status = &capture->status;
  g_autoptr (DplRecording) sample = dpl_receiver_dup_recording (
      capture->receiver, status, (DplSpan){ capture->span.start, capture->span.start + 1 });
  g_autofree char *name = g_path_get_basename (stem),
                  *when = g_date_time_format (sample->patient.recorded, "%T %d/%m/%Y");
  g_auto (GStrv) marks = dpl_describe_marks (sample, NULL, 0);
  g_autoptr (GString) header = g_string_new (NULL);

  g_string_append_printf (header, "%s %u %d 0 %s\n", name, status->n_channels, (int) status->rate_hz, when);
  for (guint i = 0; i < status->n_channels; i++)
    g_string_append_printf (header, "%s.dat 16 %d(0)/mV 16 0 0 0 0 %s\n", name, COUNTS_PER_MV, status->channels[i]);
  append_comment (header, "Patient name: ", options->patient->name);
  append_comment (header, "Patient ID: ", options->patient->id);
  for (char **mark = marks; *mark != NULL; mark++)
    append_comment (header, "", *mark);
  dpl_patches_add_comments (options->patches, sample->comments);
  for (guint i = 0; i < sample->comments->len; i++)
    append_comment (header, "", sample->comments->pdata[i]);
  return dpl_atomic_file_set_contents (options->path, header->str, header->len, error);
}

static gboolean
write_span (const DplCapture *capture, DplSpan span, GError **error)
{
  g_autoptr (DplBlock) block = dpl_receiver_read (capture->receiver, &capture->status, span);
  const gsize size = block->length * block->n_leads * sizeof (gint16);
  g_autofree gint16 *counts = g_malloc (size);

  for (guint lead = 0; lead < block->n_leads; lead++)
    for (gsize i = 0; i < block->length; i++) {
      const float count = roundf (dpl_block_lead (block, lead)[i] * COUNTS_PER_MV);

      counts[i * block->n_leads + lead] = GINT16_TO_LE (fabsf (count) <= G_MAXINT16 ? (gint16) count : G_MININT16);
    }
  for (gsize done = 0; done < size;) {
    const gssize n = write (capture->descriptor, (const guint8 *) counts + done, size - done);

    if (n < 0 && errno != EINTR)
      return dpl_fail_with_errno (error, errno);
    done += (gsize) MAX (n, 0);
  }
  return size == 0 || fdatasync (capture->descriptor) == 0 || dpl_fail_with_errno (error, errno);
}

/* At the end, it goes as far as any unit has sent. */
static gint64
find_end (const DplCapture *capture, gboolean last)
{
  DplHubStatus now;
  double sent_s = 0;

  dpl_receiver_get_status (capture->receiver, &now);
  for (guint i = 0; i < now.n_units; i++)
    sent_s = fmax (sent_s, now.units[i].held.end_s);
  return MIN ((gint64) (fmin (sent_s, now.now_s - (last ? 0 : BEHIND_S)) * now.rate_hz), capture->span.end);
}

static gpointer
keep_writing (gpointer data)
{
  DplCapture *capture = data;
  GError *error = NULL;

  for (gboolean last = FALSE; !last && error == NULL;) {
    g_mutex_lock (&capture->lock);
    if (!capture->stopping)
      g_cond_wait_until (&capture->woken, &capture->lock, g_get_monotonic_time () + INTERVAL_US);
    last = capture->stopping;
    g_mutex_unlock (&capture->lock);

    /* After a long silence there is much gap to write, which goes in pieces. */
    for (const gint64 end = find_end (capture, last); error == NULL && capture->written < end;) {
      const DplSpan span = { capture->written,
                             MIN (end, capture->written + (gint64) (60 * capture->status.rate_hz)) };
      const gboolean written = write_span (capture, span, &error);

      g_mutex_lock (&capture->lock);
      capture->written = written ? span.end : span.start;
      capture->error = error;
      g_mutex_unlock (&capture->lock);
    }
  }
  return NULL;
}

DplCapture *
dpl_capture_start (DplReceiver *receiver, const DplHubStatus *status, const DplCaptureOptions *options,
                   GError **error)
{
  g_return_val_if_fail (status->n_channels > 0, NULL);

  if (!dpl_capture_check_path (options->path, error))
    return NULL;

  g_autofree char *stem = dup_stem (options->path), *data = g_strconcat (stem, ".dat", NULL);
  const gint64 start = (gint64) ceil (options->start_s * status->rate_hz);
  const DplSpan span = {
    start, start + llround ((options->duration_s > 0 ? options->duration_s : DPL_MAX_DURATION_S) * status->rate_hz)
  };
  g_autofree DplCapture *capture = g_new (DplCapture, 1);

  *capture = (DplCapture){ receiver, *status, open (data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666), span,
                           .written = start };
  if (capture->descriptor < 0) {
    dpl_fail_with_errno (error, errno);
    return NULL;
  }
  if (!write_header (capture, options, stem, error)) {
    close (capture->descriptor);
    g_unlink (data);
    return NULL;
  }
  dpl_receiver_ref (receiver);
  g_mutex_init (&capture->lock);
  g_cond_init (&capture->woken);
  capture->thread = g_thread_new ("capture", keep_writing, capture);
  return g_steal_pointer (&capture);
}

double
dpl_capture_get_duration_s (DplCapture *capture)
{
  g_autoptr (GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new (&capture->lock);

  return (double) (capture->written - capture->span.start) / capture->status.rate_hz;
}

gboolean
dpl_capture_check (DplCapture *capture, GError **error)
{
  g_autoptr (GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new (&capture->lock);

  if (capture->error != NULL)
    g_propagate_error (error, g_error_copy (capture->error));
  return capture->error == NULL;
}

gboolean
dpl_capture_finish (DplCapture *capture, GError **error)
{
  g_mutex_lock (&capture->lock);
  capture->stopping = TRUE;
  g_cond_signal (&capture->woken);
  g_mutex_unlock (&capture->lock);
  g_thread_join (capture->thread);

  const gboolean whole = dpl_capture_check (capture, error);
  close (capture->descriptor);
  dpl_receiver_unref (capture->receiver);
  g_clear_error (&capture->error);
  g_cond_clear (&capture->woken);
  g_mutex_clear (&capture->lock);
  g_free (capture);
  return whole;
}
