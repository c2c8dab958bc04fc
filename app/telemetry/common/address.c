#include "app/telemetry/common/address.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gnetworking.h>
#include <termios.h>

gboolean
dpl_address_is_serial (const char *address)
{
  return g_path_is_absolute (address);
}

gboolean
dpl_host_is_loopback (const char *host)
{
  g_autoptr (GInetAddress) address = host != NULL ? g_inet_address_new_from_string (host) : NULL;

  return address != NULL ? g_inet_address_get_is_loopback (address) : g_strcmp0 (host, "localhost") == 0;
}

GSocketAddress *
dpl_address_parse (const char *address, GError **error)
{
  g_autofree char *url = g_strconcat ("tcp://", address, NULL), *host = NULL;
  GSocketAddress *parsed = NULL;
  int port;

  if (g_uri_split_network (url, G_URI_FLAGS_NONE, NULL, &host, &port, NULL) && port >= 0)
    parsed =
        g_inet_socket_address_new_from_string (g_str_equal (host, "localhost") ? "127.0.0.1" : host, (guint) port);
  if (parsed == NULL)
    dpl_fail (error, DPL_ERROR_INVALID, _ ("“%s” is no address and port in numbers, such as %s"), address,
              DPL_CENTRE_ADDRESS);
  return parsed;
}

gboolean
dpl_address_check_protected (GSocketAddress *address, gboolean with_tls, GError **error)
{
  return with_tls ||
         g_inet_address_get_is_loopback (g_inet_socket_address_get_address (G_INET_SOCKET_ADDRESS (address))) ||
         dpl_fail (error, DPL_ERROR_DENIED, _ ("Any address but loopback needs TLS: give --certificate and --key"));
}

int
dpl_serial_open (const char *path, GError **error)
{
  const int descriptor = open (path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  struct termios mode;

  if (descriptor >= 0 && tcgetattr (descriptor, &mode) == 0) {
    cfmakeraw (&mode);
    cfsetspeed (&mode, B115200);
    mode.c_cflag |= CLOCAL | CREAD;
    if (tcsetattr (descriptor, TCSANOW, &mode) == 0)
      return descriptor;
  }
  g_set_error (error, G_IO_ERROR, (int) g_io_error_from_errno (errno),
               _ ("%s cannot be opened as a serial device: %s"), path, g_strerror (errno));
  if (descriptor >= 0)
    close (descriptor);
  return -1;
}

int
dpl_connection_dup_descriptor (GSocketConnection *connection)
{
  GSocket *socket = g_socket_connection_get_socket (connection);

  g_socket_set_option (socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
  return fcntl (g_socket_get_fd (socket), F_DUPFD_CLOEXEC, 0);
}
