#include "engine/base/error.h"

GQuark
dpl_error_quark (void)
{
  return g_quark_from_static_string ("dpl-error-quark");
}

gboolean
dpl_fail (GError **error, DplError code, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_propagate_error (error, g_error_new_valist (DPL_ERROR, (int) code, format, args));
  va_end (args);
  return FALSE;
}
