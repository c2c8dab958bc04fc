#include "app/telemetry/common/address.h"
#include "app/telemetry/common/program.h"
#include "app/telemetry/gateway/gateway.h"
#include "app/telemetry/gateway/patient.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"

#include <string.h>

#define PAIRING_FILE "pairing.json"
#define PAIRING_VERSION 1
#define SPOOL_FOLDER "spool"
#define CREDENTIAL_PATTERN "^kit-[0-9]+-[0-9a-f]{64}$"

static JsonObject *
load_pairing (const char *folder, GError **error)
{
  g_autofree char *path = g_build_filename (folder, PAIRING_FILE, NULL);
  g_autoptr (JsonObject) pairing = dpl_json_load (path, PAIRING_VERSION, error);

  if (pairing == NULL || dpl_json_get_text (pairing, "credential") != NULL)
    return g_steal_pointer (&pairing);
  dpl_fail (error, DPL_ERROR_INVALID, _ ("This gateway is not paired: run “dipole-gateway pair”"));
  return NULL;
}

static DplSpool *
open_spool (const char *folder, guint64 capacity_bytes, GError **error)
{
  g_autofree char *path = g_build_filename (folder, SPOOL_FOLDER, NULL);

  return dpl_lock_folder (folder, error) ? dpl_spool_open (path, capacity_bytes, error) : NULL;
}

static void
free_order (gpointer order)
{
  json_object_unref (((DplOrder *) order)->json);
  g_free (order);
}

static void
serve (const char *folder, DplSpool *spool, DplClient *client, const char *recorder, const DplPairingKey *key)
{
  DplGateway gateway = { folder, spool, g_ptr_array_new_with_free_func (free_order),
                         .pieces = g_byte_array_new () };

  gateway.downlink = dpl_downlink_new (&gateway, recorder, key);
  gateway.uplink = dpl_uplink_new (&gateway, client);
  dpl_button_watch_enter (folder);
  dpl_say ("%s", _ ("When you have symptoms, press Enter."));
  dpl_program_loop (NULL);
  dpl_uplink_free (gateway.uplink);
  dpl_downlink_free (gateway.downlink);
  g_ptr_array_unref (gateway.orders);
  g_byte_array_unref (gateway.pieces);
  g_clear_pointer (&gateway.status, json_object_unref);
}

static gboolean
run (GOptionContext *context, GStrv *argv, GError **error)
{
  g_autofree char *folder = NULL;
  double spool_mib = 256;
  const GOptionEntry entries[] = {
    { "spool", 0, 0, G_OPTION_ARG_DOUBLE, &spool_mib, N_ ("Room for records that await the centre (256)"),
      N_ ("MIB") },
    { NULL },
  };
  DplPairingKey key;

  if (!dpl_program_parse (context, entries, 0, argv, &folder, error))
    return FALSE;
  if (!(spool_mib > 0 && spool_mib <= G_MAXINT))
    return dpl_fail_usage (error, _ ("--spool has to be above 0"));

  g_autoptr (JsonObject) pairing = load_pairing (folder, error);
  if (pairing == NULL || !dpl_pairing_key_parse (&key, dpl_json_get_text (pairing, "key"), error))
    return FALSE;

  g_autoptr (DplSpool) spool = open_spool (folder, (guint64) (spool_mib * (1 << 20)), error);
  g_autoptr (DplClient) client = spool == NULL ? NULL
                                               : dpl_client_new (dpl_json_get_label (pairing, "centre"),
                                                                 dpl_json_get_text (pairing, "authority"), error);
  if (client == NULL)
    return FALSE;
  dpl_client_set_token (client, dpl_json_get_text (pairing, "credential"));
  serve (folder, spool, client, dpl_json_get_label (pairing, "recorder"), &key);
  return TRUE;
}

/* A kit is one patient's. What was recorded under one must not be sent under another, and a recorder that has
 * given a new key has shown that it holds nothing either. */
static gboolean
check_credential (const char *folder, const DplSpool *spool, const char *key, const char *credential,
                  GError **error)
{
  g_autoptr (JsonObject) old = load_pairing (folder, NULL);
  DplUid press;
  gint64 time_ms;

  if (!g_regex_match_simple (CREDENTIAL_PATTERN, credential, 0, 0))
    return dpl_fail (error, DPL_ERROR_INVALID,
                     _ ("This is no kit’s credential; the centre’s web page issues them"));

  const gsize kit_length = (gsize) (strrchr (credential, '-') + 1 - credential);
  if (old == NULL || strncmp (dpl_json_get_text (old, "credential"), credential, kit_length) == 0)
    return TRUE;
  if (dpl_spool_count (spool) > 0 || dpl_button_find (folder, NULL, &press, &time_ms))
    return dpl_fail (error, DPL_ERROR_DENIED,
                     _ ("%s still holds events of another kit: let them be sent first, or use another folder"),
                     folder);
  if (g_ascii_strcasecmp (dpl_json_get_label (old, "key"), key) == 0)
    return dpl_fail (error, DPL_ERROR_DENIED,
                     _ ("This key was used with another kit, whose events the recorder may still hold: get a new "
                        "one with “dipole-recorder pair”"));
  dpl_messages_forget (folder);
  return TRUE;
}

static gboolean
check_addresses (const char *recorder, const char *centre, const char *authority, GError **error)
{
  g_autoptr (DplClient) client = dpl_client_new (centre, authority, error);

  if (client == NULL || dpl_address_is_serial (recorder))
    return client != NULL;

  g_autoptr (GSocketAddress) address = dpl_address_parse (recorder, error);
  return address != NULL;
}

static gboolean
pair (GOptionContext *context, GStrv *argv, GError **error)
{
  g_autofree char *folder = NULL, *recorder = NULL, *centre = NULL, *authority = NULL;
  const GOptionEntry entries[] = {
    { "recorder", 0, 0, G_OPTION_ARG_FILENAME, &recorder,
      N_ ("Address and port (127.0.0.1:8471), or a serial device"), N_ ("ADDRESS") },
    { "centre", 0, 0, G_OPTION_ARG_STRING, &centre, N_ ("The centre (http://127.0.0.1:8470)"), N_ ("URL") },
    { "authority", 0, 0, G_OPTION_ARG_FILENAME, &authority, N_ ("Trust only the certificates in this PEM file"),
      N_ ("FILE") },
    { NULL },
  };
  DplPairingKey key;

  if (!dpl_program_parse (context, entries, 0, argv, &folder, error))
    return FALSE;

  g_autofree char *trusted = authority != NULL ? g_canonicalize_filename (authority, NULL) : NULL,
                  *path = g_build_filename (folder, PAIRING_FILE, NULL);
  g_autoptr (JsonObject) pairing =
      dpl_json_new ("sss", "recorder", recorder != NULL ? recorder : DPL_RECORDER_ADDRESS, "centre",
                    centre != NULL ? centre : "http://" DPL_CENTRE_ADDRESS, "authority", trusted);
  if (!check_addresses (dpl_json_get_text (pairing, "recorder"), dpl_json_get_text (pairing, "centre"), trusted,
                        error))
    return FALSE;

  g_autoptr (DplSpool) spool = open_spool (folder, G_MAXUINT64, error);
  g_autofree char *key_text =
      spool != NULL ? dpl_program_read_secret (_ ("The recorder’s pairing key"), error) : NULL;
  if (key_text == NULL || !dpl_pairing_key_parse (&key, g_strstrip (key_text), error))
    return FALSE;

  g_autofree char *credential = dpl_program_read_secret (_ ("The kit’s credential"), error);
  if (credential == NULL || !check_credential (folder, spool, key_text, g_strstrip (credential), error))
    return FALSE;
  json_object_set_string_member (pairing, "key", key_text);
  json_object_set_string_member (pairing, "credential", credential);
  return dpl_json_save (path, PAIRING_VERSION, pairing, error);
}

static gboolean
press (GOptionContext *context, GStrv *argv, GError **error)
{
  g_autofree char *folder = NULL;
  g_autoptr (JsonObject) pairing =
      dpl_program_parse (context, NULL, 0, argv, &folder, error) ? load_pairing (folder, error) : NULL;

  return pairing != NULL && dpl_button_press (folder, error);
}

static gboolean
messages (GOptionContext *context, GStrv *argv, GError **error)
{
  g_autofree char *folder = NULL;

  return dpl_program_parse (context, NULL, 0, argv, &folder, error) && dpl_messages_show_all (folder, error);
}

int
main (int argc, char **argv)
{
  static const DplSubcommand subcommands[] = {
    { "run", "", N_ ("Carry a recorder’s events to the centre, and the centre’s commands back"), run },
    { "pair", "", N_ ("Read a pairing key, then a kit’s credential, from standard input"), pair },
    { "press", "", N_ ("The patient’s button: record a manual event"), press },
    { "messages", "", N_ ("Show the clinic’s messages"), messages },
    { NULL },
  };

  return dpl_program_main ("dipole-gateway", subcommands, argv);
}
