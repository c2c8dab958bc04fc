#include "app/telemetry/centre/router.h"
#include "app/telemetry/centre/secrets.h"
#include "app/telemetry/common/address.h"
#include "app/telemetry/common/program.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"

#include <sys/resource.h>

#define LOCAL_ACTOR "command line"
#define MAX_DESCRIPTORS 65536

/* Each gateway holds a connection or two, and the usual limit is 1024. */
static void
raise_descriptor_limit (void)
{
  struct rlimit limit;

  if (getrlimit (RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = MAX (limit.rlim_cur, MIN (limit.rlim_max, MAX_DESCRIPTORS));
    setrlimit (RLIMIT_NOFILE, &limit);
  }
}

static gboolean
serve (const char *folder, GSocketAddress *address, GTlsCertificate *certificate, guint64 quota_bytes,
       GError **error)
{
  DplStorage *storage = dpl_lock_folder (folder, error) ? dpl_storage_open (folder, TRUE, error) : NULL;

  if (storage == NULL)
    return FALSE;
  raise_descriptor_limit ();

  g_autoptr (DplCentre) centre = dpl_centre_new (storage, quota_bytes);
  g_autofree char *url = dpl_centre_listen (centre, address, certificate, error);
  if (url == NULL)
    return FALSE;
  if (centre->setup_token != NULL) {
    if (isatty (STDOUT_FILENO))
      dpl_say ("%s", _ ("Open this link in a browser to make the first administrator:"));
    dpl_say ("%s/#setup=%s", url, centre->setup_token);
  } else {
    dpl_say ("%s/", url);
  }
  dpl_program_loop (NULL);
  return TRUE;
}

static gboolean
run (GOptionContext *context, GStrv *argv, GError **error)
{
  g_autofree char *folder = NULL, *listen = NULL, *certificate_path = NULL, *key_path = NULL;
  double quota_mib = 0;
  const GOptionEntry entries[] = {
    { "listen", 0, 0, G_OPTION_ARG_STRING, &listen, N_ ("Address and port (127.0.0.1:8470)"), N_ ("ADDRESS") },
    { "certificate", 0, 0, G_OPTION_ARG_FILENAME, &certificate_path, N_ ("Serve TLS with this PEM certificate"),
      N_ ("FILE") },
    { "key", 0, 0, G_OPTION_ARG_FILENAME, &key_path, N_ ("Its private key, if that is a file of its own"),
      N_ ("FILE") },
    { "quota", 0, 0, G_OPTION_ARG_DOUBLE, &quota_mib, N_ ("Refuse events once the database is this large"),
      N_ ("MIB") },
    { NULL },
  };

  if (!dpl_program_parse (context, entries, 0, argv, &folder, error))
    return FALSE;
  if (!(quota_mib >= 0 && quota_mib <= G_MAXINT))
    return dpl_fail_usage (error, _ ("--quota has to be a size"));
  if (key_path != NULL && certificate_path == NULL)
    return dpl_fail_usage (error, _ ("--key needs --certificate"));

  g_autoptr (GSocketAddress) address = dpl_address_parse (listen != NULL ? listen : DPL_CENTRE_ADDRESS, error);
  if (address == NULL || !dpl_address_check_protected (address, certificate_path != NULL, error))
    return FALSE;

  g_autoptr (GTlsCertificate) certificate = NULL;
  if (certificate_path != NULL &&
      (certificate = g_tls_certificate_new_from_files (
           certificate_path, key_path != NULL ? key_path : certificate_path, error)) == NULL)
    return FALSE;
  return serve (folder, address, certificate, (guint64) (quota_mib * (1 << 20)), error);
}

static gboolean
audit (DplStorage *storage, const char *action, const char *detail, GError **error)
{
  g_autofree char *text = g_utf8_make_valid (detail, -1);

  dpl_storage_audit (storage, &(DplAuditEntry){ LOCAL_ACTOR, NULL, action, text });
  return dpl_storage_commit (storage, error);
}

static gboolean
back_up (GOptionContext *context, GStrv *argv, GError **error)
{
  g_autofree char *folder = NULL;
  g_autoptr (DplStorage) storage =
      dpl_program_parse (context, NULL, 1, argv, &folder, error) ? dpl_storage_open (folder, FALSE, error) : NULL;
  g_autoptr (GError) unlogged = NULL;

  if (storage == NULL)
    return FALSE;
  if (!dpl_storage_back_up (storage, (*argv)[1], error)) {
    g_prefix_error (error, "%s: ", (*argv)[1]);
    return FALSE;
  }

  /* A full disk is a good reason for a backup, and must not fail it. */
  dpl_storage_begin (storage, TRUE);
  if (!audit (storage, "centre.back-up", (*argv)[1], &unlogged))
    dpl_complain (_ ("The backup is made, but is missing from the audit log: %s"), unlogged->message);
  return TRUE;
}

static gboolean
restore (GOptionContext *context, GStrv *argv, GError **error)
{
  g_autofree char *folder = NULL, *kept = NULL;

  if (!dpl_program_parse (context, NULL, 1, argv, &folder, error) || !dpl_lock_folder (folder, error))
    return FALSE;
  if (!dpl_storage_restore (folder, (*argv)[1], &kept, error)) {
    g_prefix_error (error, "%s: ", (*argv)[1]);
    return FALSE;
  }
  dpl_complain ("%s", _ ("Passwords, permissions and kits are again as they were at the backup. Repeat every "
                         "revocation and change made since, before the centre is opened to the network."));
  if (kept != NULL)
    dpl_complain (_ ("The database that was replaced is kept as %s"), kept);

  g_autoptr (DplStorage) storage = dpl_storage_open (folder, FALSE, error);
  if (storage == NULL)
    return FALSE;
  dpl_storage_begin (storage, TRUE);
  return audit (storage, "centre.restore", (*argv)[1], error);
}

static gboolean
set_password (GOptionContext *context, GStrv *argv, GError **error)
{
  g_autofree char *folder = NULL;
  g_autoptr (DplStorage) storage =
      dpl_program_parse (context, NULL, 1, argv, &folder, error) ? dpl_storage_open (folder, FALSE, error) : NULL;
  g_autofree char *password = storage != NULL ? dpl_program_read_secret (_ ("The new password"), error) : NULL;

  if (password == NULL || !dpl_password_check_strength (password, error))
    return FALSE;

  g_autofree char *hash = dpl_password_hash (password);
  if (hash == NULL)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("There is too little memory to hash a password"));
  dpl_storage_begin (storage, TRUE);

  g_autoptr (JsonObject) user = dpl_storage_find_login (storage, (*argv)[1]);
  if (user == NULL)
    return dpl_storage_commit (storage, error) &&
           dpl_fail (error, DPL_ERROR_INVALID, _ ("Nobody has the login “%s”"), (*argv)[1]);
  dpl_storage_change_user (storage, dpl_json_get_int (user, "id"), NULL, hash, -1);
  dpl_storage_end_sessions (storage, dpl_json_get_int (user, "id"), NULL);
  return audit (storage, "password.change", (*argv)[1], error);
}

static gboolean
list_routes (GOptionContext *context, GStrv *argv, GError **error)
{
  if (!g_option_context_parse_strv (context, argv, error))
    return FALSE;
  dpl_router_list ();
  return TRUE;
}

int
main (int argc, char **argv)
{
  static const DplSubcommand subcommands[] = {
    { "run", "", N_ ("Receive and screen events, and serve clinicians and the administration page"), run },
    { "backup", "FILE", N_ ("Copy the database, while the centre runs"), back_up },
    { "restore", "FILE", N_ ("Put a backup in the database’s place, while the centre is stopped"), restore },
    { "password", "LOGIN", N_ ("Set a forgotten password from standard input"), set_password },
    { "routes", "", N_ ("List the routes, and who may call each"), list_routes },
    { NULL },
  };

  return dpl_program_main ("dipole-centre", subcommands, argv);
}
