#include "engine/base/error.h"

G_DEFINE_QUARK (dpl - error - quark, dpl_error)

gboolean
dpl_fail (GError **error, DplError code, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_propagate_error (error, g_error_new_valist (DPL_ERROR, (int) code, format, args));
  va_end (args);
  return FALSE;
}
