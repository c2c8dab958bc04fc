/* dipole-cli play-units: stand-ins for wireless patches, a process for each, over the real protocol. */
#include "app/cli/lead-list.h"
#include "app/cli/options.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/patch/live/line.h"
#include "engine/patch/live/player.h"
#include "engine/patch/simulated.h"

#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

/* The simulation comes round after this long. It runs on the machine's monotonic clock, so that units that are
 * started apart still share one heart. */
#define LOOP_S 3600.0
#define FILE_S 30.0
#define CONNECT_TRIES 100
#define CONNECT_PAUSE_US 100000
/* A recording starts when every process has had time to connect. */
#define HEAD_START_US 500000

typedef struct {
  double drift_ppm, jitter_ms, loss_percent, duration_s, seed, epoch_us;
  DplSimulation simulation;
  const char *address;
  GStrv devices;
  DplPatches patches;
  DplRecording *recording;
  gboolean loops;
} Play;

static const struct {
  const char *flag, *placeholder, *help;
  double least, most;
  gsize offset;
} numbers[] = {
  { "duration", "S", N_ ("Stop after this long"), 1, DPL_MAX_DURATION_S, offsetof (Play, duration_s) },
  { "drift", "PPM", N_ ("How far apart the slowest and the fastest clock are (0)"), 0, 1000,
    offsetof (Play, drift_ppm) },
  { "jitter", "MS", N_ ("Delay each packet, either way, by up to this (0)"), 0, 1000, offsetof (Play, jitter_ms) },
  { "loss", "PERCENT", N_ ("Lose this share of the packets (0)"), 0, 90, offsetof (Play, loss_percent) },
  { "seed", "N", N_ ("Which heart, rhythm and noise (1)"), 0, 1e6, offsetof (Play, seed) },
  { "heart-rate", "BPM", N_ ("The mean heart rate (70)"), 15, 260, offsetof (Play, simulation.heart_rate_bpm) },
  { "noise", "MV", N_ ("White noise, RMS (0.003)"), 0, 10, offsetof (Play, simulation.noise_mv) },
  { "epoch", "US", NULL, 0, 1e18,
    offsetof (Play, epoch_us) }, /* how the units' processes are told when the recording starts */
};

/* The receiver may have been started a moment later. */
static int
open_line (const Play *play, const char *device, GError **error)
{
  int descriptor = -1;

  for (guint i = 1; device == NULL && i < CONNECT_TRIES; i++) {
    g_autoptr (GError) cause = NULL;

    if ((descriptor = dpl_line_connect (play->address, &cause)) >= 0)
      return descriptor;
    if (!g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_CONNECTION_REFUSED))
      break;
    g_usleep (CONNECT_PAUSE_US);
  }
  return device != NULL ? dpl_line_open_serial (device, error) : dpl_line_connect (play->address, error);
}

static DplExit
play_one (const Play *play, guint patch, const char *device)
{
  const double place = play->patches.n > 1 ? patch / (play->patches.n - 1.0) - 0.5 : 1;
  const DplPlayerOptions options = { play->drift_ppm * place, play->jitter_ms / 1000, play->loss_percent / 100,
                                     (guint32) play->seed, play->loops };
  g_autoptr (GError) error = NULL;
  const int descriptor = open_line (play, device, &error);

  if (descriptor < 0)
    return dpl_command_fail (device != NULL ? device : play->address, error);

  const gint64 now_us = g_get_monotonic_time (),
               epoch_us = play->loops || play->epoch_us > 0 ? (gint64) play->epoch_us : now_us;
  const double now_s = fmax ((double) (now_us - epoch_us) / G_USEC_PER_SEC, 0);
  g_autoptr (DplPlayer) player = dpl_player_new (play->recording, &play->patches, patch, &options, now_s, &error);
  if (player != NULL)
    dpl_player_run (player, descriptor, epoch_us, play->duration_s > 0 ? now_s + play->duration_s : INFINITY, NULL);
  close (descriptor);
  return player != NULL ? DPL_EXIT_OK : dpl_command_fail (NULL, error);
}

static void
end_with_parent (gpointer data)
{
  prctl (PR_SET_PDEATHSIG, SIGTERM);
}

/* Runs this same command again for each patch, with --only. */
static DplExit
play_all (const Play *play, char **words)
{
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_NONE);
  g_autoptr (GPtrArray) children = g_ptr_array_new_with_free_func (g_object_unref);
  g_autofree char *epoch =
      g_strdup_printf ("%" G_GINT64_FORMAT, play->loops ? 0 : g_get_monotonic_time () + HEAD_START_US);
  g_autoptr (GError) error = NULL;
  g_autofree char *program = g_file_read_link ("/proc/self/exe", &error);
  DplExit status = DPL_EXIT_OK;

  g_subprocess_launcher_set_child_setup (launcher, end_with_parent, NULL, NULL);
  for (guint i = 0; error == NULL && i < play->patches.n; i++) {
    g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

    g_strv_builder_add_many (builder, program, words[0], "--only", play->patches.at[i].name, "--epoch", epoch,
                             NULL);
    for (char **word = words + 1; *word != NULL; word++)
      g_strv_builder_add (builder, *word);

    g_auto (GStrv) argv = g_strv_builder_end (builder);
    GSubprocess *child = g_subprocess_launcher_spawnv (launcher, (const char *const *) argv, &error);
    if (child != NULL)
      g_ptr_array_add (children, child);
  }
  for (guint i = 0; error == NULL && i < children->len; i++)
    if (!g_subprocess_wait_check (children->pdata[i], NULL, NULL))
      status = DPL_EXIT_BAD_INPUT;
  return error == NULL ? status : dpl_command_fail (NULL, error);
}

static DplExit
open_source (const DplCommand *command, Play *play, const char *path, const DplOpenOptions *opening,
             char **placements, gboolean to_file)
{
  g_autoptr (GError) error = NULL;

  if (path != NULL && (placements != NULL || to_file))
    return dpl_command_bad_usage (command, _ ("--patch and -o are for the simulator, and not for a recording"));
  if (path != NULL) {
    if ((play->recording = dpl_open_signals (path, opening)) == NULL)
      return DPL_EXIT_BAD_INPUT;
    dpl_patches_init_from_recording (&play->patches, play->recording);
    return play->patches.n > 0 ||
                   dpl_fail (&error, DPL_ERROR_LEADS,
                             _ ("There is no patch: a patch is a pair of channels, named like A_x and A_y"))
               ? DPL_EXIT_OK
               : dpl_command_fail (path, error);
  }
  dpl_patches_init_suggested (&play->patches, placements != NULL ? 0 : 3);
  for (char **text = placements; text != NULL && *text != NULL; text++)
    if (!dpl_patches_place (&play->patches, *text, TRUE, &error))
      return dpl_command_bad_usage (command, "--patch: %s", error->message);
  play->loops = TRUE;
  play->simulation.seed = (guint32) play->seed;
  play->simulation.duration_s = !to_file ? LOOP_S : play->duration_s > 0 ? play->duration_s : FILE_S;
  play->recording = dpl_patches_simulate (&play->simulation, &play->patches, &error);
  return play->recording != NULL ? DPL_EXIT_OK : dpl_command_bad_usage (command, "%s", error->message);
}

static DplExit
start (const DplCommand *command, const Play *play, const char *only, char **words)
{
  const guint n_devices = play->devices != NULL ? g_strv_length (play->devices) : 0;
  const int patch = only != NULL ? dpl_patches_find (&play->patches, only) : 0;
  g_autoptr (GError) error = NULL;
  g_autoptr (GSocketAddress) address = dpl_line_parse_address (play->address, &error);

  if (address == NULL)
    return dpl_command_bad_usage (command, "--to: %s", error->message);
  if (patch < 0)
    return dpl_command_bad_usage (command, _ ("There is no patch %s"), only);
  if (only == NULL)
    return play_all (play, words);

  /* One device with --only is that unit's, unless the parent process passed it on for the first unit. */
  const guint device =
      n_devices == 1 && !g_strv_contains ((const char *const *) words, "--epoch") ? 0 : (guint) patch;
  return play_one (play, (guint) patch, device < n_devices ? play->devices[device] : NULL);
}

static DplExit
run (const DplCommand *command, int argc, char **argv)
{
  g_autofree char *to = NULL, *only = NULL, *output = NULL;
  g_auto (GStrv) words = g_strdupv (argv), placements = NULL, devices = NULL, files = NULL;
  const GOptionEntry others[] = {
    { "to", 0, 0, G_OPTION_ARG_STRING, &to, N_ ("The receiver (127.0.0.1:7635)"), "ADDRESS:PORT" },
    { "serial", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &devices,
      N_ ("Play the next unit down this serial device; may be repeated"), "DEVICE" },
    { "patch", 0, 0, G_OPTION_ARG_STRING_ARRAY, &placements,
      N_ ("A simulated patch, in place of the usual three; may be repeated"),
      "NAME,ANGLE,HEIGHT[,TURN[,SPACING[,SENSORS]]]" },
    { "only", 0, 0, G_OPTION_ARG_STRING, &only, N_ ("Play only this unit"), "NAME" },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output,
      N_ ("Write the simulated units’ signals to a file, and play nothing"), "OUT" },
  };
  GOptionEntry entries[G_N_ELEMENTS (others) + G_N_ELEMENTS (numbers) + 1] = { 0 };
  char *texts[G_N_ELEMENTS (numbers)] = { NULL };
  DplOpenOptions opening = { 0 };
  Play play = { .seed = 1 };

  memcpy (entries, others, sizeof others);
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    entries[G_N_ELEMENTS (others) + i] =
        (GOptionEntry){ numbers[i].flag,       0,         numbers[i].help != NULL ? 0 : G_OPTION_FLAG_HIDDEN,
                        G_OPTION_ARG_STRING,   &texts[i], numbers[i].help,
                        numbers[i].placeholder };
  dpl_simulation_init (&play.simulation);

  gboolean valid =
      dpl_command_parse (command, argc, argv, 0, 1, &files, entries, dpl_options_for_opening (&opening), NULL);
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    g_autofree char *flag = g_strconcat ("--", numbers[i].flag, NULL), *text = texts[i];

    valid = valid && dpl_option_take_number (command, flag, text, numbers[i].least, numbers[i].most,
                                             &G_STRUCT_MEMBER (double, &play, numbers[i].offset));
  }

  const DplExit status =
      valid ? open_source (command, &play, files[0], &opening, placements, output != NULL) : DPL_EXIT_BAD_USAGE;
  g_autoptr (DplRecording) recording = play.recording;
  play.address = to != NULL ? to : DPL_UNIT_DEFAULT_ADDRESS;
  play.devices = devices;
  if (status != DPL_EXIT_OK)
    return status;
  return output != NULL ? dpl_write_signals (recording, NULL, 0, output) : start (command, &play, only, words);
}

const DplCommand dpl_command_play_units = {
  "play-units", "[FILE] [--to ADDRESS:PORT] [--drift PPM] [--jitter MS] [--loss PERCENT]",
  N_ ("Play wireless patches to a receiver, from a recording or the simulator"), run
};
