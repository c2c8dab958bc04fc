#include "app/desktop/remote/session.h"

#include <libsoup/soup.h>
#include <string.h>

#define RETRY_S 2

struct _DplRemoteSession {
  GObject parent_instance;
  DplClient *client;
  DplWorker *worker;
  char *user_name;
};

G_DEFINE_FINAL_TYPE (DplRemoteSession, dpl_remote_session, G_TYPE_OBJECT)

static void
finalize (GObject *object)
{
  DplRemoteSession *self = DPL_REMOTE_SESSION (object);

  dpl_client_free (self->client);
  g_object_unref (self->worker);
  g_free (self->user_name);
  G_OBJECT_CLASS (dpl_remote_session_parent_class)->finalize (object);
}

static void
dpl_remote_session_class_init (DplRemoteSessionClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  g_signal_new ("notice", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                G_TYPE_STRING);
  g_signal_new ("expired", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
dpl_remote_session_init (DplRemoteSession *self)
{
  self->worker = dpl_worker_new ();
}

DplRemoteSession *
dpl_remote_session_new (DplClient *client, const char *user_name)
{
  DplRemoteSession *self = g_object_new (DPL_TYPE_REMOTE_SESSION, NULL);

  self->client = client;
  self->user_name = g_strdup (user_name);
  return self;
}

DplClient *
dpl_remote_session_get_client (DplRemoteSession *self)
{
  return self->client;
}

DplWorker *
dpl_remote_session_get_worker (DplRemoteSession *self)
{
  return self->worker;
}

const char *
dpl_remote_session_get_user_name (DplRemoteSession *self)
{
  return self->user_name;
}

void
dpl_remote_session_notify (DplRemoteSession *self, const char *text)
{
  g_signal_emit_by_name (self, "notice", text);
}

gboolean
dpl_remote_session_check (DplRemoteSession *self, const DplReply *reply)
{
  if (reply->error != NULL)
    dpl_remote_session_notify (self, reply->error);
  return reply->error == NULL;
}

struct DplFollower {
  DplRemoteSession *session;
  char *path;
  DplReplyFunc func;
  gpointer user_data;
  GCancellable *cancellable;
  guint wait_s, retry;
};

static void on_answer (const DplReply *reply, gpointer user_data);

/* `last` is the last answer, or NULL to be answered at once. */
static void
ask (DplFollower *follower, JsonObject *last)
{
  g_autofree char *revision = g_uri_escape_string (dpl_json_get_label (last, "revision"), NULL, FALSE);
  g_autofree char *path = g_strdup_printf ("%s%sseen=%s&after=%" G_GINT64_FORMAT "&wait=%u", follower->path,
                                           strchr (follower->path, '?') != NULL ? "" : "?", revision,
                                           dpl_json_get_int (last, "last"), follower->wait_s);

  dpl_client_call (follower->session->client, "GET", path, NULL, follower->cancellable, on_answer, follower);
}

static gboolean
on_retry (gpointer user_data)
{
  DplFollower *follower = user_data;

  follower->retry = 0;
  ask (follower, NULL);
  return G_SOURCE_REMOVE;
}

static void
on_answer (const DplReply *reply, gpointer user_data)
{
  DplFollower *follower = user_data;
  g_autoptr (DplRemoteSession) session = g_object_ref (follower->session);

  if (reply->status == SOUP_STATUS_UNAUTHORIZED) {
    g_signal_emit_by_name (session, "expired");
    return;
  }

  /* A refusal is not repeated: each would be logged. */
  if (reply->error == NULL && reply->json != NULL)
    ask (follower, reply->json);
  else if (reply->status != SOUP_STATUS_FORBIDDEN)
    follower->retry = g_timeout_add_seconds (RETRY_S, on_retry, follower);
  follower->func (reply, follower->user_data);
}

DplFollower *
dpl_follower_new (DplRemoteSession *session, const char *path, guint wait_s, DplReplyFunc func, gpointer user_data)
{
  DplFollower *follower = g_new (DplFollower, 1);

  *follower =
      (DplFollower){ g_object_ref (session), g_strdup (path), func, user_data, g_cancellable_new (), wait_s };
  ask (follower, NULL);
  return follower;
}

void
dpl_follower_free (DplFollower *follower)
{
  g_cancellable_cancel (follower->cancellable);
  g_clear_handle_id (&follower->retry, g_source_remove);
  g_object_unref (follower->cancellable);
  g_object_unref (follower->session);
  g_free (follower->path);
  g_free (follower);
}

void
dpl_cancellable_renew (GCancellable **cancellable)
{
  g_cancellable_cancel (*cancellable);
  g_clear_object (cancellable);
  *cancellable = g_cancellable_new ();
}
