/* dipole-chain: a centre, a gateway and a recorder on loopback, set up through their ordinary commands and routes.
 */
#include "app/telemetry/common/address.h"
#include "app/telemetry/common/client.h"
#include "app/telemetry/common/program.h"
#include "app/telemetry/common/wire.h"
#include "app/telemetry/gateway/patient.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"

#include <string.h>
#include <sys/prctl.h>

#define LOGINS_FILE "logins.json"
#define LOGINS_VERSION 1
#define SETUP_MARK "/#setup="
#define PASSWORD_DIGITS 16

typedef struct {
  char *folder, *url;
  GPtrArray *children; /* of GSubprocess */
  GCancellable *stopping;
  gboolean one_ended;
} Chain;

static void
clear_chain (Chain *chain)
{
  g_cancellable_cancel (chain->stopping);
  for (guint i = chain->children->len; i > 0; i--) {
    g_subprocess_send_signal (chain->children->pdata[i - 1], SIGTERM);
    g_subprocess_wait (chain->children->pdata[i - 1], NULL, NULL);
  }
  while (g_main_context_iteration (NULL, FALSE))
    continue;
  g_ptr_array_unref (chain->children);
  g_object_unref (chain->stopping);
  g_free (chain->folder);
  g_free (chain->url);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Chain, clear_chain)

static void
end_with_parent (gpointer user_data)
{
  prctl (PR_SET_PDEATHSIG, SIGTERM);
}

/* Starts dipole-`role` from beside this program, on its own part of the folder. */
static GSubprocess *
launch (const Chain *chain, const char *role, const char *const *arguments, GSubprocessFlags flags, GError **error)
{
  g_autofree char *self = g_file_read_link ("/proc/self/exe", error);

  if (self == NULL)
    return NULL;

  g_autofree char *beside = g_path_get_dirname (self), *program = g_strconcat (beside, "/dipole-", role, NULL),
                  *folder = g_strconcat ("--folder=", chain->folder, "/", role, NULL);
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (flags);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  g_strv_builder_add (builder, program);
  for (; *arguments != NULL; arguments++)
    g_strv_builder_add (builder, *arguments);
  g_strv_builder_add (builder, folder);

  g_auto (GStrv) command = g_strv_builder_end (builder);
  g_subprocess_launcher_set_child_setup (launcher, end_with_parent, NULL, NULL);
  return g_subprocess_launcher_spawnv (launcher, (const char *const *) command, error);
}

/* Returns what it printed. */
static char *
run_to_end (const Chain *chain, const char *role, const char *const *arguments, const char *input, GError **error)
{
  g_autoptr (GSubprocess) child =
      launch (chain, role, arguments, G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE, error);
  g_autofree char *output = NULL;

  return child != NULL && g_subprocess_communicate_utf8 (child, input, NULL, &output, NULL, error) &&
                 g_subprocess_wait_check (child, NULL, error)
             ? g_steal_pointer (&output)
             : NULL;
}

static void
on_line (GObject *lines, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *line = g_data_input_stream_read_line_finish (G_DATA_INPUT_STREAM (lines), result, NULL, &error);
  Chain *chain = user_data;

  if (line != NULL) {
    dpl_say ("%s", line);
    g_data_input_stream_read_line_async (G_DATA_INPUT_STREAM (lines), G_PRIORITY_DEFAULT, chain->stopping, on_line,
                                         chain);
  } else if (error == NULL) {
    chain->one_ended = TRUE;
  }
}

/* Returns its first line, which says that it is ready and where. The rest are passed on. */
static char *
start (Chain *chain, const char *role, const char *const *arguments, GError **error)
{
  GSubprocess *child = launch (chain, role, arguments, G_SUBPROCESS_FLAGS_STDOUT_PIPE, error);

  if (child == NULL)
    return NULL;
  g_ptr_array_add (chain->children, child);

  g_autoptr (GDataInputStream) lines = g_data_input_stream_new (g_subprocess_get_stdout_pipe (child));
  char *first = g_data_input_stream_read_line (lines, NULL, NULL, NULL);
  if (first == NULL)
    dpl_fail (error, DPL_ERROR_PROTOCOL, _ ("dipole-%s did not start"), role);
  else
    g_data_input_stream_read_line_async (lines, G_PRIORITY_DEFAULT, chain->stopping, on_line, chain);
  return first;
}

static JsonObject *
new_account (const char *login, const char *name, JsonObject *logins)
{
  DplUid password = dpl_uid_new ();

  password.hex[PASSWORD_DIGITS] = '\0';
  json_object_set_string_member (logins, login, password.hex);
  return dpl_json_new ("ssss", "login", login, "name", name, "role", login, "password", password.hex);
}

/* Makes an administrator, a clinician, a patient and a kit. Returns the passwords and the kit's credential. */
static JsonObject *
set_up (const Chain *chain, const char *token, GError **error)
{
  g_autoptr (DplClient) client = dpl_client_new (chain->url, NULL, error);
  g_autoptr (JsonObject) logins = json_object_new (), first = NULL, session = NULL, user = NULL, patient = NULL,
                         kit = NULL, permission = NULL;
  g_autoptr (JsonObject) administrator = new_account ("administrator", _ ("Demonstration administrator"), logins);

  json_object_set_string_member (administrator, "token", token);
  if (client == NULL ||
      (first = dpl_client_call_and_wait (client, "POST", "/setup", json_object_ref (administrator), error)) ==
          NULL ||
      (session = dpl_client_call_and_wait (client, "POST", "/session", json_object_ref (administrator), error)) ==
          NULL)
    return NULL;
  dpl_client_set_token (client, dpl_json_get_label (session, "token"));
  if ((user = dpl_client_call_and_wait (client, "POST", "/admin/users",
                                        new_account ("clinician", _ ("Demonstration clinician"), logins), error)) ==
          NULL ||
      (patient = dpl_client_call_and_wait (
           client, "POST", "/admin/patients",
           dpl_json_new ("ss", "identifier", "DEMO-1", "name", _ ("Demonstration patient")), error)) == NULL)
    return NULL;

  const gint64 id = dpl_json_get_int (patient, "id");
  if ((kit = dpl_client_call_and_wait (client, "POST", "/admin/kits",
                                       dpl_json_new ("is", "patient", id, "label", _ ("Demonstration kit")),
                                       error)) == NULL ||
      (permission = dpl_client_call_and_wait (
           client, "PUT", "/admin/permissions",
           dpl_json_new ("iis", "user", dpl_json_get_int (user, "id"), "patient", id, "permission", "manage"),
           error)) == NULL)
    return NULL;
  json_object_set_string_member (logins, "credential", dpl_json_get_label (kit, "credential"));
  return g_steal_pointer (&logins);
}

static JsonObject *
start_centre (Chain *chain, const char *address, GError **error)
{
  g_autofree char *path = g_build_filename (chain->folder, LOGINS_FILE, NULL);

  chain->url = start (chain, "centre", (const char *const[]){ "--listen", address, NULL }, error);
  if (chain->url == NULL)
    return NULL;

  const char *mark = strstr (chain->url, SETUP_MARK);
  g_autofree char *token = mark != NULL ? g_strdup (mark + strlen (SETUP_MARK)) : NULL;
  *strrchr (chain->url, '/') = '\0';
  if (token == NULL)
    return dpl_json_load (path, LOGINS_VERSION, error);

  g_autoptr (JsonObject) logins = set_up (chain, token, error);
  return logins != NULL && dpl_json_save (path, LOGINS_VERSION, logins, error) ? g_steal_pointer (&logins) : NULL;
}

/* Returns the gateway's first line. */
static char *
start_kit (Chain *chain, const char *credential, const char *source, const char *speed, GError **error)
{
  const char *const options[] = {
    "--listen=127.0.0.1:0", "--set=handover_percent=0", "--speed", speed, "--loop", source, NULL
  };
  g_autofree char *key =
      run_to_end (chain, "recorder", (const char *const[]){ "pair", "--same-patient", NULL }, "", error);
  g_autofree char *recorder = key != NULL ? start (chain, "recorder", options, error) : NULL;

  if (recorder == NULL)
    return NULL;

  g_autofree char *secrets = g_strconcat (key, credential, "\n", NULL);
  g_autofree char *paired = run_to_end (
      chain, "gateway", (const char *const[]){ "pair", "--recorder", recorder, "--centre", chain->url, NULL },
      secrets, error);
  return paired != NULL ? start (chain, "gateway", (const char *const[]){ NULL }, error) : NULL;
}

static gboolean
run (GOptionContext *context, GStrv *argv, GError **error)
{
  g_auto (Chain)
      chain = { .children = g_ptr_array_new_with_free_func (g_object_unref), .stopping = g_cancellable_new () };
  g_autofree char *replay = NULL, *speed = NULL;
  int port = DPL_CENTRE_PORT;
  const GOptionEntry entries[] = {
    { "port", 0, 0, G_OPTION_ARG_INT, &port, N_ ("The centre’s port (8470), or 0 for any"), "N" },
    { "replay", 0, 0, G_OPTION_ARG_FILENAME, &replay, N_ ("Play a recording in place of the simulated patient"),
      N_ ("FILE") },
    { "speed", 0, 0, G_OPTION_ARG_STRING, &speed, N_ ("Play at this multiple of real time"), "N" },
    { NULL },
  };

  if (!dpl_program_parse (context, entries, 0, argv, &chain.folder, error) ||
      !dpl_lock_folder (chain.folder, error))
    return FALSE;

  g_autofree char *address = g_strdup_printf ("127.0.0.1:%d", port),
                  *source = replay != NULL ? g_strconcat ("--replay=", replay, NULL) : g_strdup ("--simulate");
  g_autoptr (JsonObject) logins = start_centre (&chain, address, error);
  g_autofree char *invitation = logins != NULL ? start_kit (&chain, dpl_json_get_label (logins, "credential"),
                                                            source, speed != NULL ? speed : "1", error)
                                               : NULL;
  if (invitation == NULL)
    return FALSE;
  dpl_say (_ ("The centre is at %s"), chain.url);
  dpl_say (_ ("In Dipole’s Remote Patients window, sign in as “clinician” with the password %s"),
           dpl_json_get_label (logins, "clinician"));
  dpl_say (_ ("In a browser, sign in as “administrator” with the password %s"),
           dpl_json_get_label (logins, "administrator"));
  dpl_say ("%s", invitation);

  g_autofree char *gateway = g_build_filename (chain.folder, "gateway", NULL);
  dpl_button_watch_enter (gateway);
  dpl_program_loop (&chain.one_ended);
  return TRUE;
}

int
main (int argc, char **argv)
{
  static const DplSubcommand subcommands[] = {
    { "run", "", N_ ("Start a centre, a gateway and a recorder on loopback, with a simulated patient"), run },
    { NULL },
  };

  return dpl_program_main ("dipole-chain", subcommands, argv);
}
