/* The gzip coding of request bodies. */
#pragma once

#include <gio/gio.h>

GBytes *dpl_gzip_deflate (GBytes *bytes);

/* Stops with DPL_ERROR_LIMIT as soon as the result passes `max_size`. */
GBytes *dpl_gzip_inflate (GBytes *bytes, gsize max_size, GError **error);
