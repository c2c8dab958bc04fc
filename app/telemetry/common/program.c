#include "app/telemetry/common/program.h"

#include "engine/base/atomic-file.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <locale.h>
#include <sodium.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <termios.h>

#define EXIT_BAD_USAGE 2
#define MAX_SECRET 1024

static const char *program_name;

static char *
list_subcommands (const DplSubcommand *subcommands)
{
  GString *text = g_string_new (_ ("Subcommands, each with its own --help:"));

  for (const DplSubcommand *each = subcommands; each->name != NULL; each++)
    g_string_append_printf (text, "\n  %-10s %s", each->name, _ (each->summary));
  return g_string_free (text, FALSE);
}

static void
set_up_process (const char *name)
{
  dpl_process_set_up ();
  setlocale (LC_NUMERIC, "C");
  program_name = name;

  /* These programs need no desktop session. */
  g_setenv ("GIO_USE_VFS", "local", TRUE);

  /* All that they write is a patient's. A cut link and a full disk are errors to handle, not signals. */
  umask (S_IRWXG | S_IRWXO);
  signal (SIGPIPE, SIG_IGN);
  signal (SIGXFSZ, SIG_IGN);
  if (sodium_init () < 0)
    g_error ("libsodium does not start");
}

int
dpl_program_main (const char *name, const DplSubcommand *subcommands, char **argv)
{
  const gboolean named = argv[1] != NULL && argv[1][0] != '-';
  const DplSubcommand *chosen = subcommands;
  g_autoptr (GError) error = NULL;

  set_up_process (name);
  if (g_strcmp0 (argv[1], "--version") == 0) {
    dpl_say ("%s %s", name, DPL_VERSION);
    return EXIT_SUCCESS;
  }
  while (chosen->name != NULL && !g_str_equal (chosen->name, named ? argv[1] : "run"))
    chosen++;
  if (chosen->name == NULL) {
    dpl_complain (_ ("There is no subcommand “%s”; --help lists them"), argv[1]);
    return EXIT_BAD_USAGE;
  }

  g_autofree char *command = g_strjoin (" ", name, named ? chosen->name : NULL, NULL),
                  *others = list_subcommands (subcommands);
  g_autoptr (GOptionContext) context = g_option_context_new (chosen->arguments);
  g_auto (GStrv) arguments = g_strdupv (argv + named);

  g_set_prgname (command);
  g_option_context_set_summary (context, _ (chosen->summary));
  if (!named && subcommands[1].name != NULL)
    g_option_context_set_description (context, others);
  if (chosen->run (context, &arguments, &error))
    return EXIT_SUCCESS;
  dpl_complain ("%s", error->message);
  return error->domain == G_OPTION_ERROR ? EXIT_BAD_USAGE : EXIT_FAILURE;
}

gboolean
dpl_fail_usage (GError **error, const char *message)
{
  g_set_error_literal (error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED, message);
  return FALSE;
}

gboolean
dpl_program_parse (GOptionContext *context, const GOptionEntry *entries, guint n_arguments, GStrv *argv,
                   char **folder, GError **error)
{
  const GOptionEntry common[] = {
    { "folder", 0, 0, G_OPTION_ARG_FILENAME, folder, N_ ("Where the data is kept"), N_ ("FOLDER") },
    { NULL },
  };

  g_option_context_add_main_entries (context, common, GETTEXT_PACKAGE);
  if (entries != NULL)
    g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
  if (!g_option_context_parse_strv (context, argv, error))
    return FALSE;
  if (g_strv_length (*argv) != n_arguments + 1)
    return dpl_fail_usage (error, _ ("The number of arguments is wrong; --help shows them"));
  if (*folder == NULL)
    *folder = g_build_filename (g_get_user_data_dir (), program_name, NULL);
  return TRUE;
}

static gboolean
on_signal (gpointer user_data)
{
  *(gboolean *) user_data = TRUE;
  return G_SOURCE_CONTINUE;
}

void
dpl_program_loop (const gboolean *done)
{
  gboolean signalled = FALSE;
  const guint interrupt = g_unix_signal_add (SIGINT, on_signal, &signalled),
              terminate = g_unix_signal_add (SIGTERM, on_signal, &signalled);

  while (!signalled && (done == NULL || !*done))
    g_main_context_iteration (NULL, TRUE);
  g_source_remove (interrupt);
  g_source_remove (terminate);
}

static char *format_line (const char *format, va_list args) G_GNUC_PRINTF (1, 0);

static char *
format_line (const char *format, va_list args)
{
  g_autofree char *raw = g_strdup_vprintf (format, args), *text = g_utf8_make_valid (raw, -1);
  GString *line = g_string_new (NULL);

  for (const char *at = text; *at != '\0'; at = g_utf8_next_char (at))
    g_string_append_unichar (line, g_unichar_iscntrl (g_utf8_get_char (at)) ? ' ' : g_utf8_get_char (at));
  return g_string_free (line, FALSE);
}

void
dpl_say (const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *line = format_line (format, args);
  va_end (args);
  puts (line);
  fflush (stdout);
}

void
dpl_complain (const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *line = format_line (format, args);
  va_end (args);
  fprintf (stderr, "%s: %s\n", program_name, line);
}

void
dpl_complain_once (char **last, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  char *line = format_line (format, args);
  va_end (args);
  if (g_strcmp0 (line, *last) != 0)
    dpl_complain ("%s", line);
  g_free (*last);
  *last = line;
}

char *
dpl_program_read_secret (const char *prompt, GError **error)
{
  struct termios usual;
  const gboolean terminal = tcgetattr (STDIN_FILENO, &usual) == 0;
  char line[MAX_SECRET];

  if (terminal) {
    struct termios quiet = usual;

    quiet.c_lflag = (quiet.c_lflag & ~(tcflag_t) ECHO) | ECHONL;
    tcsetattr (STDIN_FILENO, TCSANOW, &quiet);
    fprintf (stderr, "%s: ", prompt);
  }

  const gboolean got = fgets (line, sizeof line, stdin) != NULL;
  if (terminal)
    tcsetattr (STDIN_FILENO, TCSANOW, &usual);
  if (!got) {
    dpl_fail (error, DPL_ERROR_INVALID, _ ("Standard input has no line for “%s”"), prompt);
    return NULL;
  }
  return g_strndup (line, strcspn (line, "\r\n"));
}

static gboolean
fail_on (const char *path, GError **error)
{
  dpl_fail_with_errno (error, errno);
  g_prefix_error (error, "%s: ", path);
  return FALSE;
}

gboolean
dpl_make_folder (const char *folder, GError **error)
{
  return g_mkdir_with_parents (folder, S_IRWXU) == 0 || fail_on (folder, error);
}

gboolean
dpl_lock_folder (const char *folder, GError **error)
{
  if (!dpl_make_folder (folder, error))
    return FALSE;

  /* It stays open: the lock goes with the process, however that ends. */
  const int descriptor = open (folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0)
    return fail_on (folder, error);
  if (flock (descriptor, LOCK_EX | LOCK_NB) == 0)
    return TRUE;
  close (descriptor);
  return dpl_fail (error, DPL_ERROR_DENIED, _ ("%s is in use by a program that is still running"), folder);
}
