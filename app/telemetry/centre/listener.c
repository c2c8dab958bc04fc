#include "app/telemetry/centre/listener.h"

#include <glib-unix.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#define BACKLOG 1024 /* gateways return together after a restart */
#define QUIET_CONNECTION_S 60
#define RETRY_MS 100

struct DplListener {
  SoupServer *server;
  GSocket *socket;
  GMainContext *never_run;
  guint source; /* the watch on the socket, or the timer that brings it back */
};

static gboolean start_watching (gpointer data);

static void
hand_over (SoupServer *server, GSocket *socket)
{
  GTlsCertificate *certificate = soup_server_get_tls_certificate (server);
  g_autoptr (GSocketAddress) local = g_socket_get_local_address (socket, NULL);
  g_autoptr (GSocketAddress) remote = g_socket_get_remote_address (socket, NULL);
  g_autoptr (GIOStream) plain = G_IO_STREAM (g_socket_connection_factory_create_connection (socket));
  g_autoptr (GIOStream) stream =
      certificate != NULL ? g_tls_server_connection_new (plain, certificate, NULL) : g_object_ref (plain);

  g_socket_set_timeout (socket, QUIET_CONNECTION_S);
  g_socket_set_option (socket, IPPROTO_TCP, TCP_NODELAY, TRUE, NULL);
  if (local != NULL && remote != NULL && stream != NULL)
    soup_server_accept_iostream (server, stream, local, remote, NULL);
}

static gboolean
on_connection (int descriptor, GIOCondition condition, gpointer data)
{
  DplListener *listener = data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GSocket) socket = g_socket_accept (listener->socket, NULL, &error);

  if (socket != NULL) {
    hand_over (listener->server, socket);
  } else if (!g_error_matches (error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK)) {
    listener->source = g_timeout_add (RETRY_MS, start_watching, listener);
    return G_SOURCE_REMOVE;
  }
  return G_SOURCE_CONTINUE;
}

static gboolean
start_watching (gpointer data)
{
  DplListener *listener = data;

  listener->source = g_unix_fd_add (g_socket_get_fd (listener->socket), G_IO_IN, on_connection, listener);
  return G_SOURCE_REMOVE;
}

/* libsoup keeps connections alive only while it has a listener. This one's context never runs. */
static gboolean
register_socket (const DplListener *listener, GError **error)
{
  g_main_context_push_thread_default (listener->never_run);

  const gboolean done = soup_server_listen_socket (listener->server, listener->socket, 0, error);
  g_main_context_pop_thread_default (listener->never_run);
  return done;
}

DplListener *
dpl_listener_new (SoupServer *server, GSocketAddress *address, GError **error)
{
  GSocket *socket =
      g_socket_new (g_socket_address_get_family (address), G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, error);

  if (socket == NULL)
    return NULL;

  DplListener *listener = g_new (DplListener, 1);
  *listener = (DplListener){ server, socket, g_main_context_new () };
  g_socket_set_listen_backlog (socket, BACKLOG);
  g_socket_set_blocking (socket, FALSE);
  if (!g_socket_bind (socket, address, TRUE, error) || !g_socket_listen (socket, error) ||
      !register_socket (listener, error)) {
    dpl_listener_free (listener);
    return NULL;
  }
  start_watching (listener);
  return listener;
}

void
dpl_listener_free (DplListener *listener)
{
  g_clear_handle_id (&listener->source, g_source_remove);
  g_main_context_unref (listener->never_run);
  g_object_unref (listener->socket);
  g_free (listener);
}

char *
dpl_listener_dup_url (const DplListener *listener, GError **error)
{
  g_autoptr (GSocketAddress) bound = g_socket_get_local_address (listener->socket, error);
  g_autofree char *place = bound != NULL ? g_socket_connectable_to_string (G_SOCKET_CONNECTABLE (bound)) : NULL;

  return place != NULL ? g_strconcat (soup_server_is_https (listener->server) ? "https://" : "http://", place, NULL)
                       : NULL;
}
