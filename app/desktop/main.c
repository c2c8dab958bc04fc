#include "app/desktop/application.h"
#include "engine/base/i18n.h"

#include <gsl/gsl_errno.h>
#include <locale.h>

int
main (int argc, char **argv)
{
  setlocale (LC_ALL, "");
  bindtextdomain (GETTEXT_PACKAGE, DPL_LOCALEDIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);
  gsl_set_error_handler_off ();

  g_autoptr (DplApplication) application = dpl_application_new ();
  return g_application_run (G_APPLICATION (application), argc, argv);
}
