#include "app/cli/command-table.h"
#include "app/cli/command.h"
#include "engine/base/i18n.h"
#include "engine/base/process.h"

#include <locale.h>
#include <stdio.h>

#define DECLARE(name) extern const DplCommand dpl_command_##name;
#define LIST(name) &dpl_command_##name,

DPL_COMMANDS (DECLARE)

static const DplCommand *const commands[] = { DPL_COMMANDS (LIST) NULL };

static void
print_usage (FILE *stream)
{
  fprintf (stream, "%s\n\n", _ ("Usage: dipole-cli COMMAND [OPTION…]"));
  for (const DplCommand *const *command = commands; *command != NULL; command++)
    fprintf (stream, "  %-11s %s\n", (*command)->name, _ ((*command)->summary));
  fprintf (stream, "\n%s\n", _ ("dipole-cli COMMAND --help describes a command."));
}

int
main (int argc, char **argv)
{
  dpl_process_set_up ();
  setlocale (LC_NUMERIC, "C");

  if (argc < 2) {
    print_usage (stderr);
    return DPL_EXIT_BAD_USAGE;
  }
  if (g_str_equal (argv[1], "--help") || g_str_equal (argv[1], "-h") || g_str_equal (argv[1], "help")) {
    print_usage (stdout);
    return DPL_EXIT_OK;
  }
  if (g_str_equal (argv[1], "--version")) {
    puts ("dipole-cli " DPL_VERSION);
    return DPL_EXIT_OK;
  }
  for (const DplCommand *const *command = commands; *command != NULL; command++) {
    if (g_str_equal (argv[1], (*command)->name)) {
      const DplExit status = (*command)->run (*command, argc - 1, argv + 1);

      dpl_command_clear_progress ();
      return (int) status;
    }
  }
  fprintf (stderr, _ ("dipole-cli: there is no command “%s”\n"), argv[1]);
  print_usage (stderr);
  return DPL_EXIT_BAD_USAGE;
}
