/* dipole-cli receive: recording live units. */
#include "app/cli/options.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/patch/band.h"
#include "engine/patch/contact.h"
#include "engine/patch/live/capture.h"
#include "engine/patch/live/line.h"

#include <glib-unix.h>

#define TURN_MS 100
/* Units that are switched on together have all said hello within this time. */
#define GATHERING_S 1.5
#define CONTACT_S 4.0
#define ALL_SILENT_S 10.0

typedef struct {
  DplReceiver *receiver;
  DplCapture *capture;
  DplCaptureOptions options;
  const char *const *placements;
  DplHubStatus recorded; /* as the capture began */
  double n_wanted, wait_s, first_s, judged_s, live_s;
  GPtrArray *told; /* the warnings that are given only once */
  gboolean ended;
  GError *error;
} Session;

static void
tell_once (Session *session, const GPtrArray *warnings)
{
  const guint n_told = session->told->len;
  g_autoptr (GPtrArray) fresh = g_ptr_array_new ();

  dpl_warnings_extend (session->told, warnings);
  for (guint i = n_told; i < session->told->len; i++)
    g_ptr_array_add (fresh, session->told->pdata[i]);
  dpl_command_warn (NULL, fresh);
}

static void
check_units (Session *session, const DplHubStatus *status)
{
  const gint64 end = (gint64) ((status->now_s - 0.5) * status->rate_hz);
  g_autoptr (DplRecording) recent = dpl_receiver_dup_recording (
      session->receiver, status, (DplSpan){ end - (gint64) (CONTACT_S * status->rate_hz), end });
  g_autoptr (GPtrArray) warnings = dpl_warnings_new ();
  guint channels[DPL_MAX_PATCH_CHANNELS];
  DplPatches patches;

  if (recent == NULL)
    return;
  if (status->n_channels > session->recorded.n_channels)
    dpl_warn (warnings, "late-unit",
              _ ("A unit came after the recording began, and is not in it. --units says how many to wait for."));
  dpl_patches_init_from_recording (&patches, recent);
  dpl_patches_find_channels (&patches, recent, channels, NULL);

  g_autoptr (DplBlock) inputs =
      dpl_band_read (&DPL_PATCH_FILTER, recent, channels, 2 * patches.n, (DplSpan){ 0, recent->length }, NULL);
  for (guint i = 0; inputs != NULL && i < patches.n; i++) {
    const DplContact contact = dpl_contact_judge (inputs, i);

    if (!isnan (contact.size_mv))
      dpl_contact_warn (&contact, &patches, i, warnings);
  }
  tell_once (session, warnings);
}

/* The record starts where every live unit has samples. */
static void
begin (Session *session, const DplHubStatus *status)
{
  DplPatches patches = { 0 };

  for (const char *const *text = session->placements; text != NULL && *text != NULL; text++)
    dpl_patches_place (&patches, *text, TRUE, NULL);
  for (guint i = 0; i < status->n_units; i++)
    if (status->units[i].state == DPL_UNIT_LIVE)
      session->options.start_s = fmax (session->options.start_s, status->units[i].held.start_s);
  session->options.patches = &patches;
  session->capture = dpl_capture_start (session->receiver, status, &session->options, &session->error);
  session->options.patches = NULL;
  session->recorded = *status;
  session->judged_s = session->options.start_s + 0.5;
  if (session->capture != NULL)
    g_printerr (dpl_ngettext ("Recording %u unit\n", "Recording %u units\n", status->n_units), status->n_units);
}

static void
wait_for_units (Session *session, const DplHubStatus *status)
{
  const guint n_live = dpl_hub_status_count (status, DPL_UNIT_LIVE),
              n_aligning = dpl_hub_status_count (status, DPL_UNIT_ALIGNING);

  if (status->n_units == 0)
    session->first_s = status->now_s;
  if (status->n_channels > 0 && n_aligning == 0 && n_live >= fmax (session->n_wanted, 1) &&
      (session->n_wanted > 0 || status->now_s - session->first_s > GATHERING_S))
    begin (session, status);
  else if (status->now_s > session->wait_s && n_aligning == 0)
    dpl_fail (&session->error, DPL_ERROR_TOO_LITTLE, _ ("After %g s, the number of units was %u of %u"),
              session->wait_s, n_live, (guint) fmax (session->n_wanted, 1));
}

static gboolean
turn (gpointer data)
{
  Session *session = data;
  g_autoptr (GPtrArray) messages = dpl_receiver_take_messages (session->receiver);
  DplHubStatus status;

  dpl_command_warn (NULL, messages);
  dpl_receiver_get_status (session->receiver, &status);
  if (dpl_hub_status_count (&status, DPL_UNIT_SILENT) < status.n_units)
    session->live_s = status.now_s;
  if (session->capture == NULL) {
    wait_for_units (session, &status);
    return G_SOURCE_CONTINUE;
  }
  if (status.now_s > session->judged_s + CONTACT_S) {
    session->judged_s = status.now_s;
    check_units (session, &status);
  }
  session->ended |= !dpl_capture_check (session->capture, NULL) || status.now_s - session->live_s > ALL_SILENT_S ||
                    (session->options.duration_s > 0 &&
                     status.now_s > session->options.start_s + session->options.duration_s + 1);
  return G_SOURCE_CONTINUE;
}

static gboolean
interrupt (gpointer data)
{
  ((Session *) data)->ended = TRUE;
  return G_SOURCE_CONTINUE;
}

static DplExit
receive (Session *session)
{
  const guint sources[] = { g_timeout_add (TURN_MS, turn, session), g_unix_signal_add (SIGINT, interrupt, session),
                            g_unix_signal_add (SIGTERM, interrupt, session) };
  g_autofree char *address = dpl_receiver_dup_address (session->receiver);
  DplHubStatus status;

  if (address != NULL)
    g_printerr (_ ("Listening on %s\n"), address);
  while (!session->ended && session->error == NULL)
    g_main_context_iteration (NULL, TRUE);
  for (guint i = 0; i < G_N_ELEMENTS (sources); i++)
    g_source_remove (sources[i]);
  if (session->capture != NULL)
    dpl_capture_finish (session->capture, &session->error);
  else if (session->error == NULL)
    dpl_fail (&session->error, DPL_ERROR_TOO_LITTLE, _ ("It was stopped before the recording began"));
  dpl_receiver_get_status (session->receiver, &status);
  for (const DplUnitStatus *unit = status.units; unit < status.units + status.n_units; unit++)
    g_printerr (_ ("Unit %s: packets received %.0f, lost %.0f; clock %+.0f ppm\n"), unit->name,
                (double) unit->n_packets, (double) unit->n_lost, unit->drift_ppm);

  g_autoptr (GError) error = session->error;
  return error == NULL ? DPL_EXIT_OK : dpl_command_fail (session->options.path, error);
}

static DplExit
run (const DplCommand *command, int argc, char **argv)
{
  g_autofree char *address = NULL, *units = NULL, *duration = NULL, *wait = NULL, *name = NULL, *id = NULL,
                  *output = NULL;
  g_auto (GStrv) devices = NULL, placements = NULL, arguments = NULL;
  gboolean no_wired = FALSE;
  const GOptionEntry entries[] = {
    { "listen", 0, 0, G_OPTION_ARG_STRING, &address,
      N_ ("Where to listen (127.0.0.1:7635, unless there is a serial device)"), "ADDRESS:PORT" },
    { "serial", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &devices,
      N_ ("A unit’s serial device, such as /dev/rfcomm0; may be repeated"), "DEVICE" },
    { "units", 0, 0, G_OPTION_ARG_STRING, &units, N_ ("Begin when this many units are there"), "N" },
    { "wait", 0, 0, G_OPTION_ARG_STRING, &wait, N_ ("Give up if they are not there by then (60)"), "S" },
    { "duration", 0, 0, G_OPTION_ARG_STRING, &duration,
      N_ ("Stop after this long, and not only when interrupted or left alone"), "S" },
    { "no-wired", 0, 0, G_OPTION_ARG_NONE, &no_wired, N_ ("The cables are off: record the patches alone"), NULL },
    { "patch", 0, 0, G_OPTION_ARG_STRING_ARRAY, &placements, N_ ("Where a patch sits; may be repeated"),
      "NAME,ANGLE,HEIGHT[,TURN[,SPACING[,SENSORS]]]" },
    { "patient", 0, 0, G_OPTION_ARG_STRING, &name, N_ ("The patient’s name"), "NAME" },
    { "patient-id", 0, 0, G_OPTION_ARG_STRING, &id, N_ ("The patient’s identifier"), "ID" },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_ ("Write to this new WFDB record"), "OUT.hea" },
    { NULL },
  };
  g_autoptr (GPtrArray) told = dpl_warnings_new ();
  Session session = { .wait_s = 60, .told = told };
  g_autoptr (GError) error = NULL;
  DplPatches patches = { 0 };

  if (!dpl_command_parse (command, argc, argv, 0, 0, &arguments, entries, NULL) ||
      !dpl_option_take_number (command, "--units", units, 1, DPL_MAX_UNITS, &session.n_wanted) ||
      !dpl_option_take_number (command, "--wait", wait, 0, DPL_MAX_DURATION_S, &session.wait_s) ||
      !dpl_option_take_number (command, "--duration", duration, 1, DPL_MAX_DURATION_S, &session.options.duration_s))
    return DPL_EXIT_BAD_USAGE;
  if (output == NULL)
    return dpl_command_bad_usage (command, _ ("-o is needed"));
  for (char **text = placements; text != NULL && *text != NULL; text++)
    if (!dpl_patches_place (&patches, *text, TRUE, &error))
      return dpl_command_bad_usage (command, "--patch: %s", error->message);
  if (!dpl_capture_check_path (output, &error))
    return dpl_command_fail (output, error);

  const DplPatient patient = { name, id };
  const char *place = address != NULL ? address : DPL_UNIT_DEFAULT_ADDRESS;
  g_autoptr (DplReceiver) receiver = session.receiver = dpl_receiver_new ();
  dpl_receiver_select_wired (receiver, !no_wired);
  if ((address != NULL || devices == NULL) && !dpl_receiver_listen (receiver, place, &error))
    return dpl_command_fail (place, error);
  for (char **device = devices; device != NULL && *device != NULL; device++)
    if (!dpl_receiver_add_serial (receiver, *device, &error))
      return dpl_command_fail (*device, error);
  session.options.path = output;
  session.options.patient = &patient;
  session.placements = (const char *const *) placements;
  return receive (&session);
}

const DplCommand dpl_command_receive = { "receive",
                                         "[--listen ADDRESS:PORT] [--serial DEVICE] [--duration S] -o OUT.hea",
                                         N_ ("Record live patches, with their clocks aligned"), run };
