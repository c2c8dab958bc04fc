/* Reading a small text file whole. */
#pragma once

#include <glib.h>

/* The file's UTF-8 text, without a byte-order mark. Fails if it is larger than `limit` bytes or is no such text.
 * Messages leave naming `path` to the caller. */
char *dpl_small_file_read (const char *path, gsize limit, GError **error);
