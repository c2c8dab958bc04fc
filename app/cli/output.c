#include "app/cli/output.h"

#include "engine/base/atomic-file.h"
#include "engine/base/i18n.h"

#include <errno.h>
#include <stdio.h>

DplExit
dpl_output_write (const char *path, const GString *text)
{
  g_autoptr (GError) error = NULL;

  dpl_command_clear_progress ();
  if (path != NULL && !g_str_equal (path, "-"))
    return dpl_atomic_file_set_contents (path, text->str, text->len, &error) ? DPL_EXIT_OK
                                                                             : dpl_command_fail (path, error);
  if (fwrite (text->str, 1, text->len, stdout) == text->len && fflush (stdout) == 0)
    return DPL_EXIT_OK;
  dpl_fail_with_errno (&error, errno);
  return dpl_command_fail (_ ("standard output"), error);
}
