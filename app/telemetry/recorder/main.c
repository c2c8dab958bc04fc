#include "app/telemetry/common/address.h"
#include "app/telemetry/common/json.h"
#include "app/telemetry/common/program.h"
#include "app/telemetry/recorder/port.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/number.h"
#include "engine/formats/formats.h"

#include <sodium.h>
#include <string.h>

#define PAIRING_FILE "pairing.json"
#define PAIRING_VERSION 1
#define MAX_SPEED 10000
#define MIN_RING_MINUTES 11 /* holds the longest event */
#define MAX_RING_MINUTES (7 * 24 * 60)

typedef struct {
  char *folder, *listen, *replay, *lead, *battery;
  GStrv settings;
  gboolean simulate, loop;
  double stream_hz, speed, store_mib, ring_minutes;
} Options;

static void
clear_options (Options *options)
{
  g_free (options->folder);
  g_free (options->listen);
  g_free (options->replay);
  g_free (options->lead);
  g_free (options->battery);
  g_strfreev (options->settings);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, clear_options)

static DplFeed *
open_replay (const Options *options, GError **error)
{
  g_autoptr (DplRecording) recording = dpl_formats_open (options->replay, NULL, NULL, error);
  guint channels[DPL_MAX_LEADS];

  if (recording == NULL)
    return NULL;
  if (options->lead != NULL) {
    g_autoptr (GArray) named = dpl_recording_parse_channels (recording, options->lead, error);

    if (named == NULL)
      return NULL;
    channels[0] = g_array_index (named, guint, 0);
  } else if (dpl_recording_list_ecg (recording, channels) == 0) {
    dpl_fail (error, DPL_ERROR_LEADS, _ ("It holds no ECG lead"));
    return NULL;
  }
  return dpl_feed_new_replay (recording, channels[0], options->speed, options->loop, error);
}

static DplFeed *
open_feed (const Options *options, GError **error)
{
  if (options->simulate)
    return dpl_feed_new_simulated (options->speed, error);
  if (options->replay == NULL)
    return dpl_feed_new_stream (options->stream_hz, error);

  DplFeed *feed = open_replay (options, error);
  if (feed == NULL)
    g_prefix_error (error, "%s: ", options->replay);
  return feed;
}

static gboolean
check_options (const Options *options, DplRecorderSettings *changes, GError **error)
{
  if ((options->replay != NULL) + (options->stream_hz != 0) + options->simulate != 1)
    return dpl_fail_usage (error, _ ("Give one of --replay, --stream and --simulate"));
  if (!(options->speed > 0 && options->speed <= MAX_SPEED))
    return dpl_fail_usage (error, _ ("--speed has to be above 0, and 10000 at most"));
  if (!(options->store_mib > 0 && options->store_mib <= G_MAXINT))
    return dpl_fail_usage (error, _ ("--store has to be above 0"));
  if (!(options->ring_minutes >= MIN_RING_MINUTES && options->ring_minutes <= MAX_RING_MINUTES))
    return dpl_fail_usage (error, _ ("--ring has to be from 11 minutes to a week"));
  dpl_recorder_settings_init_unchanged (changes);
  for (GStrv each = options->settings; each != NULL && *each != NULL; each++) {
    g_auto (GStrv) parts = g_strsplit (*each, "=", 2);
    g_autoptr (GError) invalid = NULL;
    double value;

    if (g_strv_length (parts) != 2 || !dpl_parse_number (parts[1], &value))
      return dpl_fail_usage (error, _ ("--set takes KEY=NUMBER"));
    if (!dpl_recorder_settings_set (changes, parts[0], value, &invalid))
      return dpl_fail_usage (error, invalid->message);
  }
  return TRUE;
}

static gboolean
load_key (const char *folder, DplPairingKey *key, GError **error)
{
  g_autofree char *path = g_build_filename (folder, PAIRING_FILE, NULL);
  g_autoptr (JsonObject) file = dpl_json_load (path, PAIRING_VERSION, error);

  if (file != NULL && !json_object_has_member (file, "key"))
    return dpl_fail (error, DPL_ERROR_INVALID, _ ("This recorder has no pairing key: run “dipole-recorder pair”"));
  return file != NULL && dpl_pairing_key_parse (key, dpl_json_get_text (file, "key"), error);
}

static gboolean
run (GOptionContext *context, GStrv *argv, GError **error)
{
  g_auto (Options) options = { .speed = 1, .store_mib = 64, .ring_minutes = 60 };
  const GOptionEntry entries[] = {
    { "listen", 0, 0, G_OPTION_ARG_FILENAME, &options.listen,
      N_ ("Address and port (127.0.0.1:8471), or a serial device"), N_ ("ADDRESS") },
    { "replay", 0, 0, G_OPTION_ARG_FILENAME, &options.replay, N_ ("Play a recording"), N_ ("FILE") },
    { "lead", 0, 0, G_OPTION_ARG_STRING, &options.lead, N_ ("Its lead, by name or number"), N_ ("LEAD") },
    { "loop", 0, 0, G_OPTION_ARG_NONE, &options.loop, N_ ("Play it again and again") },
    { "stream", 0, 0, G_OPTION_ARG_DOUBLE, &options.stream_hz,
      N_ ("Read standard input: a value in mV on each line, at this rate"), N_ ("HZ") },
    { "simulate", 0, 0, G_OPTION_ARG_NONE, &options.simulate, N_ ("Play a simulated patient") },
    { "speed", 0, 0, G_OPTION_ARG_DOUBLE, &options.speed, N_ ("Play at this multiple of real time"), "N" },
    { "store", 0, 0, G_OPTION_ARG_DOUBLE, &options.store_mib, N_ ("Room for events (64)"), N_ ("MIB") },
    { "ring", 0, 0, G_OPTION_ARG_DOUBLE, &options.ring_minutes, N_ ("Recent signal to keep (60)"), N_ ("MINUTES") },
    { "battery", 0, 0, G_OPTION_ARG_FILENAME, &options.battery, N_ ("A file that holds the charge in percent"),
      N_ ("FILE") },
    { "set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options.settings, N_ ("Change a setting, and keep it"),
      N_ ("KEY=NUMBER") },
    { NULL },
  };
  DplRecorderSettings changes;
  DplPairingKey key;

  if (!dpl_program_parse (context, entries, 0, argv, &options.folder, error) ||
      !check_options (&options, &changes, error) || !load_key (options.folder, &key, error) ||
      !dpl_lock_folder (options.folder, error))
    return FALSE;

  g_autoptr (DplFeed) feed = open_feed (&options, error);
  g_autoptr (DplDevice) device =
      feed == NULL
          ? NULL
          : dpl_device_open (&(DplDeviceOptions){ options.folder, (guint64) (options.store_mib * (1 << 20)),
                                                  60 * options.ring_minutes, options.battery,
                                                  *dpl_feed_get_info (feed) },
                             error);
  if (device == NULL)
    return FALSE;
  if (options.settings != NULL && dpl_device_configure (device, &changes) != DPL_OUTCOME_DONE)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("The settings cannot be kept"));

  g_autoptr (DplPort) port =
      dpl_port_open (options.listen != NULL ? options.listen : DPL_RECORDER_ADDRESS, &key, device, error);
  if (port == NULL)
    return FALSE;
  dpl_feed_start (feed, dpl_device_push, device);
  dpl_program_loop (NULL);
  return TRUE;
}

static gboolean
pair (GOptionContext *context, GStrv *argv, GError **error)
{
  g_autofree char *folder = NULL;
  gboolean same_patient = FALSE;
  const GOptionEntry entries[] = {
    { "same-patient", 0, 0, G_OPTION_ARG_NONE, &same_patient, N_ ("Keep the stored events and the recent signal") },
    { NULL },
  };
  DplPairingKey key;
  char hex[2 * sizeof key.bytes + 1];

  if (!dpl_program_parse (context, entries, 0, argv, &folder, error) || !dpl_lock_folder (folder, error) ||
      !(same_patient || dpl_device_forget_patient (folder, error)))
    return FALSE;
  randombytes_buf (key.bytes, sizeof key.bytes);

  g_autoptr (JsonObject) file =
      dpl_json_new ("s", "key", sodium_bin2hex (hex, sizeof hex, key.bytes, sizeof key.bytes));
  g_autofree char *path = g_build_filename (folder, PAIRING_FILE, NULL);
  if (!dpl_json_save (path, PAIRING_VERSION, file, error))
    return FALSE;
  dpl_say ("%s", hex);
  return TRUE;
}

int
main (int argc, char **argv)
{
  static const DplSubcommand subcommands[] = {
    { "run", "", N_ ("Watch one ECG lead, keep its events and hand them to the paired gateway"), run },
    { "pair", "", N_ ("Print a new pairing key, for a new patient; the last one stops working"), pair },
    { NULL },
  };

  return dpl_program_main ("dipole-recorder", subcommands, argv);
}
