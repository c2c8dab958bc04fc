/* What the telemonitoring programs share as programs: subcommands, reporting, their folder and their main loop. */
#pragma once

#include <gio/gio.h>

typedef struct {
  const char *name;      /* "run" is also what no subcommand means */
  const char *arguments; /* "FILE", or "" */
  const char *summary;   /* marked with N_() */

  /* Adds its options to `context` with dpl_program_parse(). A G_OPTION_ERROR is bad usage. */
  gboolean (*run) (GOptionContext *context, GStrv *argv, GError **error);
} DplSubcommand;

/* The whole of main(). `subcommands` ends with an empty one. */
int dpl_program_main (const char *name, const DplSubcommand *subcommands, char **argv);

/* Parses the options, and checks that `n_arguments` are left; they are then (*argv)[1] and on. `folder` receives
 * --folder, or the program's usual one. */
gboolean dpl_program_parse (GOptionContext *context, const GOptionEntry *entries, guint n_arguments, GStrv *argv,
                            char **folder, GError **error);

/* Sets a G_OPTION_ERROR and returns FALSE. */
gboolean dpl_fail_usage (GError **error, const char *message);

/* Runs the main context until SIGINT or SIGTERM, or until `done` (which may be NULL) is set. */
void dpl_program_loop (const gboolean *done);

/* A line on standard output, or on standard error after the program's name. Control characters become spaces, so
 * that text from elsewhere cannot drive the terminal. */
void dpl_say (const char *format, ...) G_GNUC_PRINTF (1, 2);
void dpl_complain (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Complains unless `last` holds the same words, and keeps them there: for a fault that is met on every retry. */
void dpl_complain_once (char **last, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* A line of standard input, asked for and not echoed on a terminal. Secrets are never arguments, which others see.
 */
char *dpl_program_read_secret (const char *prompt, GError **error);

/* For its owner alone. */
gboolean dpl_make_folder (const char *folder, GError **error);

/* Makes the folder and keeps other programs out of it until this one ends. */
gboolean dpl_lock_folder (const char *folder, GError **error);
