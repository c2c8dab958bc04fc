/* Where a program listens, or finds another: "HOST:PORT", or the path of a serial device. */
#pragma once

#include <gio/gio.h>

#define DPL_CENTRE_PORT 8470
#define DPL_CENTRE_ADDRESS "127.0.0.1:" G_STRINGIFY (DPL_CENTRE_PORT)
#define DPL_RECORDER_ADDRESS "127.0.0.1:8471"

gboolean dpl_address_is_serial (const char *address);

/* "localhost", or a loopback address in numbers. No name is looked up. */
gboolean dpl_host_is_loopback (const char *host);

/* An address in numbers and a port, which may be 0 for any free one. */
GSocketAddress *dpl_address_parse (const char *address, GError **error);

/* Fails for an address to listen on that is neither loopback nor to be served with TLS. */
gboolean dpl_address_check_protected (GSocketAddress *address, gboolean with_tls, GError **error);

/* Raw, at 115200 baud, not blocking. Returns the descriptor, or -1. */
int dpl_serial_open (const char *path, GError **error);

/* A descriptor of its own for a TCP connection, which sends small messages at once. */
int dpl_connection_dup_descriptor (GSocketConnection *connection);
