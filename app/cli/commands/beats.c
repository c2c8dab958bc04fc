#include "app/cli/options.h"
#include "app/cli/output.h"
#include "engine/base/i18n.h"
#include "engine/study/analysis.h"
#include "engine/study/beat-columns.h"

static DplExit
run (const DplCommand *command, int argc, char **argv)
{
  g_autofree char *output = NULL;
  const GOptionEntry entries[] = {
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_ ("Write to this file"), "FILE" },
    { NULL },
  };
  g_auto (GStrv) files = NULL;
  g_auto (DplSettingFlags) flags = { NULL };
  g_autoptr (GError) error = NULL;
  DplOpenOptions opening = { 0 };
  const DplJob job = dpl_command_get_job ();

  if (!dpl_command_parse (command, argc, argv, 1, 1, &files, entries, dpl_options_for_opening (&opening),
                          dpl_options_for_settings (&flags, NULL), NULL))
    return DPL_EXIT_BAD_USAGE;

  g_autoptr (DplResult) result = dpl_analyse_with_flags (files[0], &opening, &flags, &job, &error);
  if (result == NULL)
    return dpl_command_fail (files[0], error);
  if (result->eigen_sources != 0) {
    g_autofree char *basis = dpl_result_describe_basis (result);
    g_autoptr (GPtrArray) notes = dpl_warnings_new ();

    dpl_warn (notes, "estimated", _ ("The eigenvalues are estimates, on %s"), basis);
    dpl_command_warn (files[0], notes);
  }
  dpl_command_warn (files[0], result->warnings);

  g_autoptr (GString) csv = g_string_new (NULL);
  dpl_beat_columns_append_csv (result, csv);
  return dpl_output_write (output, csv);
}

const DplCommand dpl_command_beats = { "beats", "FILE",
                                       N_ ("List each beat’s class, boundaries, zero point and eigenvalues"), run };
