/* The lines that units and receivers talk over, as non-blocking file descriptors. */
#pragma once

#include <gio/gio.h>

#define DPL_UNIT_DEFAULT_ADDRESS "127.0.0.1:7635"

/* An address is "PORT" on loopback, "ADDRESS" or "ADDRESS:PORT", in numbers. */
GSocketAddress *dpl_line_parse_address (const char *text, GError **error);

/* These return -1 if they fail. Messages leave naming the address or device to the caller. */
int dpl_line_listen (const char *address, GError **error);
int dpl_line_connect (const char *address, GError **error);

/* Raw, at whatever speed the device is set to. */
int dpl_line_open_serial (const char *device, GError **error);
int dpl_line_accept (int listener);

/* "127.0.0.1:7635": this end of a socket, or the far one. */
char *dpl_line_dup_address (int descriptor, gboolean far);

/* Sends what the line takes at once, and drops the rest, as a radio would. Empties `bytes`. */
void dpl_line_send (int descriptor, GByteArray *bytes);

/* How many bytes were read, which may be 0; or -1 if the line has closed. */
gssize dpl_line_receive (int descriptor, guint8 *bytes, gsize size);
