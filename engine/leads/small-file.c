#include "engine/leads/small-file.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"

#include <errno.h>
#include <gio/gio.h>
#include <stdio.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

char *
dpl_small_file_read (const char *path, gsize limit, GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);
  FILE *file = fopen (path, "rbe");
  int number = file == NULL ? errno : 0;

  if (file != NULL) {
    char buffer[4096];

    for (gsize size = 1; size > 0 && text->len <= limit;) {
      size = fread (buffer, 1, sizeof buffer, file);
      g_string_append_len (text, buffer, (gssize) size);
    }
    number = ferror (file) ? errno : 0;
    fclose (file);
  }
  if (number != 0) {
    g_set_error (error, G_IO_ERROR, g_io_error_from_errno (number), _ ("It cannot be read: %s"),
                 g_strerror (number));
    return NULL;
  }
  if (text->len > limit) {
    dpl_fail (error, DPL_ERROR_LIMIT, _ ("It is larger than %u KiB, the limit for such a file"),
              (guint) (limit >> 10));
    return NULL;
  }
  if (!g_utf8_validate_len (text->str, text->len, NULL)) {
    dpl_fail (error, DPL_ERROR_UNKNOWN_FORMAT, _ ("It is not UTF-8 text"));
    return NULL;
  }
  if (g_str_has_prefix (text->str, BYTE_ORDER_MARK))
    g_string_erase (text, 0, sizeof BYTE_ORDER_MARK - 1);
  return g_string_free (g_steal_pointer (&text), FALSE);
}
