#include "engine/patch/live/receiver.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/patch/fit.h"
#include "engine/patch/live/line.h"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#define MOST_LINES 32
#define TURN_MS 10
#define REOPEN_S 1.0
/* A connection that says nothing for this long makes room for others. */
#define IDLE_S 30.0

typedef struct {
  int descriptor; /* -1 while a serial device is away */
  char *device;   /* NULL for a connection */
  DplHubLink *link;
  double active_s;
} Line;

struct DplReceiver {
  GMutex lock;
  GThread *thread;
  gboolean stopping;
  gint64 started_us;
  DplHub *hub;
  int listener;
  GArray *lines; /* only the thread removes any */
};

static double
get_now_s (const DplReceiver *receiver)
{
  return (double) (g_get_monotonic_time () - receiver->started_us) / G_USEC_PER_SEC;
}

static void
add_line (DplReceiver *receiver, int descriptor, const char *device)
{
  g_autofree char *where =
      device != NULL ? g_filename_display_name (device) : dpl_line_dup_address (descriptor, TRUE);
  const Line line = { descriptor, g_strdup (device), dpl_hub_attach (receiver->hub, where), get_now_s (receiver) };

  g_array_append_val (receiver->lines, line);
}

static void
remove_line (DplReceiver *receiver, guint index)
{
  const Line *line = &g_array_index (receiver->lines, Line, index);

  if (line->descriptor >= 0)
    close (line->descriptor);
  dpl_hub_detach (receiver->hub, line->link);
  g_free (line->device);
  g_array_remove_index (receiver->lines, index);
}

/* Returns FALSE if a connection has ended. */
static gboolean
serve_line (DplReceiver *receiver, Line *line, gboolean readable, GByteArray *outgoing)
{
  guint8 bytes[8192];
  const gssize size = readable ? dpl_line_receive (line->descriptor, bytes, sizeof bytes) : 0;
  const double now_s = get_now_s (receiver);

  if (line->device == NULL && (size < 0 || (size == 0 && now_s - line->active_s > IDLE_S)))
    return FALSE;
  if (size != 0)
    line->active_s = now_s;
  if (size > 0)
    dpl_hub_feed (receiver->hub, line->link, bytes, (gsize) size, now_s);
  if (size < 0) {
    close (line->descriptor);
    line->descriptor = -1;
  }
  if (line->descriptor >= 0) {
    dpl_hub_speak (receiver->hub, line->link, outgoing, get_now_s (receiver));
    dpl_line_send (line->descriptor, outgoing);
  } else if (now_s - line->active_s > REOPEN_S) {
    line->descriptor = dpl_line_open_serial (line->device, NULL);
    line->active_s = now_s;
  }
  return TRUE;
}

static gpointer
serve (gpointer data)
{
  DplReceiver *receiver = data;
  g_autoptr (GByteArray) outgoing = g_byte_array_new ();

  g_mutex_lock (&receiver->lock);
  while (!receiver->stopping) {
    const guint n = receiver->lines->len;
    struct pollfd waits[MOST_LINES + 1];

    for (guint i = 0; i < n; i++)
      waits[i] = (struct pollfd){ g_array_index (receiver->lines, Line, i).descriptor, POLLIN };
    waits[n] = (struct pollfd){ n < MOST_LINES ? receiver->listener : -1, POLLIN };
    g_mutex_unlock (&receiver->lock);
    poll (waits, n + 1, TURN_MS);
    g_mutex_lock (&receiver->lock);
    for (guint i = n; i-- > 0;)
      if (!serve_line (receiver, &g_array_index (receiver->lines, Line, i), waits[i].revents != 0, outgoing))
        remove_line (receiver, i);

    const int accepted =
        waits[n].revents != 0 && receiver->lines->len < MOST_LINES ? dpl_line_accept (receiver->listener) : -1;
    if (accepted >= 0)
      add_line (receiver, accepted, NULL);
    dpl_hub_watch (receiver->hub, get_now_s (receiver));
  }
  g_mutex_unlock (&receiver->lock);
  return NULL;
}

DplReceiver *
dpl_receiver_new (void)
{
  DplReceiver *receiver = g_atomic_rc_box_new0 (DplReceiver);

  g_mutex_init (&receiver->lock);
  receiver->started_us = g_get_monotonic_time ();
  receiver->hub = dpl_hub_new ();
  receiver->listener = -1;
  receiver->lines = g_array_new (FALSE, FALSE, sizeof (Line));
  receiver->thread = g_thread_new ("receiver", serve, receiver);
  return receiver;
}

DplReceiver *
dpl_receiver_ref (DplReceiver *receiver)
{
  return g_atomic_rc_box_acquire (receiver);
}

static void
clear_receiver (gpointer data)
{
  DplReceiver *receiver = data;

  g_mutex_lock (&receiver->lock);
  receiver->stopping = TRUE;
  g_mutex_unlock (&receiver->lock);
  g_thread_join (receiver->thread);
  while (receiver->lines->len > 0)
    remove_line (receiver, 0);
  if (receiver->listener >= 0)
    close (receiver->listener);
  g_array_unref (receiver->lines);
  dpl_hub_free (receiver->hub);
  g_mutex_clear (&receiver->lock);
}

void
dpl_receiver_unref (DplReceiver *receiver)
{
  g_atomic_rc_box_release_full (receiver, clear_receiver);
}

#define LOCK(receiver) g_autoptr (GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new (&(receiver)->lock)

/* The old socket is shut down first, as the new one may want its port while the thread still waits on it. */
gboolean
dpl_receiver_listen (DplReceiver *receiver, const char *address, GError **error)
{
  LOCK (receiver);

  if (receiver->listener >= 0) {
    shutdown (receiver->listener, SHUT_RDWR);
    close (receiver->listener);
  }
  receiver->listener = dpl_line_listen (address, error);
  return receiver->listener >= 0;
}

char *
dpl_receiver_dup_address (DplReceiver *receiver)
{
  LOCK (receiver);

  return receiver->listener >= 0 ? dpl_line_dup_address (receiver->listener, FALSE) : NULL;
}

gboolean
dpl_receiver_add_serial (DplReceiver *receiver, const char *device, GError **error)
{
  LOCK (receiver);

  for (guint i = 0; i < receiver->lines->len; i++)
    if (g_strcmp0 (g_array_index (receiver->lines, Line, i).device, device) == 0)
      return dpl_fail (error, DPL_ERROR_INVALID, _ ("The serial device is connected already"));
  if (receiver->lines->len == MOST_LINES)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("There are too many connections"));

  const int descriptor = dpl_line_open_serial (device, error);
  if (descriptor >= 0)
    add_line (receiver, descriptor, device);
  return descriptor >= 0;
}

void
dpl_receiver_forget_units (DplReceiver *receiver, gboolean all)
{
  LOCK (receiver);

  dpl_hub_forget_units (receiver->hub, all);
}

void
dpl_receiver_select_wired (DplReceiver *receiver, gboolean wired)
{
  LOCK (receiver);

  dpl_hub_select_wired (receiver->hub, wired);
}

void
dpl_receiver_get_status (DplReceiver *receiver, DplHubStatus *status)
{
  LOCK (receiver);

  dpl_hub_get_status (receiver->hub, get_now_s (receiver), status);
}

GPtrArray *
dpl_receiver_take_messages (DplReceiver *receiver)
{
  LOCK (receiver);
  GPtrArray *messages = dpl_warnings_new ();

  dpl_warnings_extend (messages, dpl_hub_get_messages (receiver->hub));
  g_ptr_array_set_size (dpl_hub_get_messages (receiver->hub), 0);
  return messages;
}

DplBlock *
dpl_receiver_read (DplReceiver *receiver, const DplHubStatus *status, DplSpan span)
{
  DplBlock *block = dpl_block_new (status->n_channels, span, status->rate_hz);

  for (guint i = 0; i < status->n_channels; i++) {
    LOCK (receiver);

    dpl_hub_read (receiver->hub, status->channels[i], span, dpl_block_lead (block, i));
  }
  return block;
}

DplRecording *
dpl_receiver_dup_recording (DplReceiver *receiver, const DplHubStatus *status, DplSpan span)
{
  const char *names[DPL_MAX_LEADS];

  if (status->n_channels == 0 || dpl_span_length (span) == 0)
    return NULL;
  for (guint i = 0; i < status->n_channels; i++)
    names[i] = status->channels[i];

  DplRecording *recording =
      dpl_recording_new_from_block ("Live", dpl_receiver_read (receiver, status, span), names, NULL);
  g_autoptr (GDateTime) now = dpl_wall_clock_new_now ();

  recording->simulated = status->simulated;
  recording->patient.recorded =
      g_date_time_add_seconds (now, round ((double) span.start / status->rate_hz - status->now_s));
  return recording;
}
