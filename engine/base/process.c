#include "engine/base/process.h"

#include "engine/base/i18n.h"

#include <gsl/gsl_errno.h>
#include <locale.h>

void
dpl_process_set_up (void)
{
  const char *uninstalled = g_getenv ("DIPOLE_LOCALEDIR");

  setlocale (LC_ALL, "");
  bindtextdomain (GETTEXT_PACKAGE, uninstalled != NULL ? uninstalled : DPL_LOCALEDIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);
  gsl_set_error_handler_off ();
}
