#include "engine/patch/live/line.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#define DEFAULT_PORT 7635
#define BACKLOG 16

GSocketAddress *
dpl_line_parse_address (const char *text, GError **error)
{
  guint64 port = 0;

  if (g_ascii_string_to_unsigned (text, 10, 0, G_MAXUINT16, &port, NULL))
    return g_inet_socket_address_new_from_string ("127.0.0.1", (guint) port);

  g_autoptr (GSocketConnectable) parsed = g_network_address_parse (text, DEFAULT_PORT, NULL);
  const char *host = parsed != NULL ? g_network_address_get_hostname (G_NETWORK_ADDRESS (parsed)) : "";
  GSocketAddress *address =
      parsed != NULL
          ? g_inet_socket_address_new_from_string (g_str_equal (host, "localhost") ? "127.0.0.1" : host,
                                                   g_network_address_get_port (G_NETWORK_ADDRESS (parsed)))
          : NULL;
  if (address == NULL)
    dpl_fail (error, DPL_ERROR_INVALID, _ ("It is no address; write one in numbers, such as %s"),
              DPL_UNIT_DEFAULT_ADDRESS);
  return address;
}

/* Closes the descriptor, and returns -1. */
static int G_GNUC_PRINTF (3, 4) fail (int descriptor, GError **error, const char *format, ...)
{
  const GIOErrorEnum code = g_io_error_from_errno (errno);
  va_list args;

  va_start (args, format);
  g_propagate_error (error, g_error_new_valist (G_IO_ERROR, code, format, args));
  va_end (args);
  if (descriptor >= 0)
    close (descriptor);
  return -1;
}

static int
make_prompt (int descriptor)
{
  setsockopt (descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof (int));
  fcntl (descriptor, F_SETFL, O_NONBLOCK);
  return descriptor;
}

static int
open_socket (const char *text, gboolean listening, GError **error)
{
  g_autoptr (GSocketAddress) address = dpl_line_parse_address (text, error);
  struct sockaddr_storage native;

  if (address == NULL || !g_socket_address_to_native (address, &native, sizeof native, error))
    return -1;

  const socklen_t size = (socklen_t) g_socket_address_get_native_size (address);
  const int descriptor = socket (native.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (!listening)
    return descriptor >= 0 && connect (descriptor, (struct sockaddr *) &native, size) == 0
               ? make_prompt (descriptor)
               : fail (descriptor, error, _ ("No receiver answers there: %s"), g_strerror (errno));
  if (descriptor < 0 || setsockopt (descriptor, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof (int)) != 0 ||
      bind (descriptor, (struct sockaddr *) &native, size) != 0 || listen (descriptor, BACKLOG) != 0)
    return fail (descriptor, error, _ ("Dipole cannot listen there: %s"), g_strerror (errno));
  return make_prompt (descriptor);
}

int
dpl_line_listen (const char *address, GError **error)
{
  return open_socket (address, TRUE, error);
}

int
dpl_line_connect (const char *address, GError **error)
{
  return open_socket (address, FALSE, error);
}

int
dpl_line_open_serial (const char *device, GError **error)
{
  const int descriptor = open (device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  struct termios mode;

  if (descriptor < 0)
    return fail (descriptor, error, _ ("The serial device cannot be opened: %s"), g_strerror (errno));
  if (tcgetattr (descriptor, &mode) != 0)
    return fail (descriptor, error, "%s", _ ("It is not a serial device"));
  cfmakeraw (&mode);
  mode.c_cflag |= CLOCAL | CREAD;
  tcsetattr (descriptor, TCSAFLUSH, &mode);
  return descriptor;
}

int
dpl_line_accept (int listener)
{
  const int descriptor = accept4 (listener, NULL, NULL, SOCK_CLOEXEC);

  return descriptor >= 0 ? make_prompt (descriptor) : -1;
}

char *
dpl_line_dup_address (int descriptor, gboolean far)
{
  struct sockaddr_storage native;
  socklen_t size = sizeof native;
  const int status = far ? getpeername (descriptor, (struct sockaddr *) &native, &size)
                         : getsockname (descriptor, (struct sockaddr *) &native, &size);
  g_autoptr (GSocketAddress) address = status == 0 ? g_socket_address_new_from_native (&native, size) : NULL;

  return address != NULL ? g_socket_connectable_to_string (G_SOCKET_CONNECTABLE (address)) : g_strdup ("?");
}

void
dpl_line_send (int descriptor, GByteArray *bytes)
{
  if (bytes->len > 0 && send (descriptor, bytes->data, bytes->len, MSG_NOSIGNAL) < 0 && errno == ENOTSOCK) {
    const gssize written G_GNUC_UNUSED = write (descriptor, bytes->data, bytes->len);
  }
  g_byte_array_set_size (bytes, 0);
}

gssize
dpl_line_receive (int descriptor, guint8 *bytes, gsize size)
{
  const gssize n = read (descriptor, bytes, size);

  return n > 0 ? n : n < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : -1;
}
