#include "app/telemetry/recorder/feed.h"

#include "app/telemetry/common/program.h"
#include "app/telemetry/common/record.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/number.h"
#include "engine/simulation/simulator.h"

#include <glib-unix.h>
#include <string.h>

#define SCRIPT_S 420
#define SCRIPT_RATE_HZ 250

#define TICK_MS 40
#define MAX_TICK_SAMPLES 65536 /* so that the link is served however fast the replay */
#define STALL_S 2.0            /* a stream that is this late has stopped */

struct DplFeed {
  DplFeedInfo info;
  double input_hz, speed;
  guint group, n_grouped;
  double group_sum;
  DplSampleFunc func;
  gpointer user_data;
  guint timer, watch;

  gint64 since_us, n_since; /* input samples given since a time */
  gboolean silent;

  DplRecording *recording;
  guint channel;
  gint64 position;
  gboolean loop;

  char line[64];
  gsize line_size;
};

static DplFeed *
feed_new (double rate_hz, GError **error)
{
  if (!(rate_hz >= DPL_RECORD_MIN_RATE_HZ && rate_hz <= DPL_MAX_RATE_HZ)) {
    dpl_fail (error, DPL_ERROR_INVALID, _ ("The recorder needs from %g to %g samples a second"),
              DPL_RECORD_MIN_RATE_HZ, DPL_MAX_RATE_HZ);
    return NULL;
  }

  DplFeed *feed = g_new (DplFeed, 1);
  const guint group = (guint) ceil (rate_hz / DPL_RECORD_MAX_RATE_HZ);
  *feed = (DplFeed){ .info = { rate_hz / group, "ECG" }, .input_hz = rate_hz, .speed = 1, .group = group };
  return feed;
}

DplFeed *
dpl_feed_new_stream (double rate_hz, GError **error)
{
  return feed_new (rate_hz, error);
}

DplFeed *
dpl_feed_new_replay (DplRecording *recording, guint channel, double speed, gboolean loop, GError **error)
{
  DplFeed *feed = feed_new (recording->rate_hz, error);
  const char *end;

  if (feed == NULL)
    return NULL;
  g_strlcpy (feed->info.lead, recording->channels[channel].name, sizeof feed->info.lead);
  g_utf8_validate (feed->info.lead, -1, &end);
  feed->info.lead[end - feed->info.lead] = '\0';
  feed->info.simulated = recording->simulated;
  feed->recording = dpl_recording_ref (recording);
  feed->channel = channel;
  feed->speed = speed;
  feed->loop = loop;
  return feed;
}

DplFeed *
dpl_feed_new_simulated (double speed, GError **error)
{
  static const DplEpisode script[] = {
    { DPL_EPISODE_PAUSE, { 35, 40.5 } },
    { DPL_EPISODE_SINUS, { 90, 125 }, 165 },
    { DPL_EPISODE_SINUS, { 200, 218 }, 34 },
    { DPL_EPISODE_VENTRICULAR, { 300, 309 }, 180 },
  };
  DplSimulation simulation;

  dpl_simulation_init (&simulation);
  simulation.duration_s = SCRIPT_S;
  simulation.rate_hz = SCRIPT_RATE_HZ;
  simulation.leads = DPL_LEAD_BIT (DPL_LEAD_II);
  simulation.ventricular_share = simulation.noise_mv = 0.01;
  simulation.wander_mv = 0.03;
  simulation.n_episodes = G_N_ELEMENTS (script);
  memcpy (simulation.episodes, script, sizeof script);

  g_autoptr (DplRecording) recording = dpl_simulate (&simulation, NULL, error);
  return recording != NULL ? dpl_feed_new_replay (recording, 0, speed, TRUE, error) : NULL;
}

const DplFeedInfo *
dpl_feed_get_info (const DplFeed *feed)
{
  return &feed->info;
}

static void
give (DplFeed *feed, double mv)
{
  feed->n_since++;
  feed->group_sum += mv;
  if (++feed->n_grouped < feed->group)
    return;
  feed->func ((float) (feed->group_sum / feed->group), feed->user_data);
  feed->group_sum = 0;
  feed->n_grouped = 0;
}

static void
restart_clock (DplFeed *feed)
{
  feed->since_us = g_get_monotonic_time ();
  feed->n_since = 0;
}

static void
play (DplFeed *feed, gint64 n_due)
{
  g_autoptr (GError) error = NULL;
  const DplSpan span = { feed->position, MIN (feed->position + n_due, feed->recording->length) };
  g_autoptr (DplBlock) block = dpl_recording_read (feed->recording, &feed->channel, 1, span, &error);

  for (gsize i = 0; block != NULL && i < block->length; i++)
    give (feed, block->mv[i]);
  feed->position = span.end % feed->recording->length;
  if (block == NULL || (feed->position == 0 && !feed->loop)) {
    dpl_complain ("%s", block == NULL ? error->message : _ ("The recording has ended"));
    feed->silent = TRUE;
    feed->speed = 1;
    restart_clock (feed);
  }
}

static gboolean
on_tick (gpointer user_data)
{
  DplFeed *feed = user_data;
  const double elapsed_s = (double) (g_get_monotonic_time () - feed->since_us) / G_USEC_PER_SEC;
  const gint64 n_due = (gint64) (elapsed_s * feed->speed * feed->input_hz) - feed->n_since;

  if (feed->recording == NULL && (double) n_due > STALL_S * feed->input_hz)
    feed->silent = TRUE;
  if (feed->silent)
    for (gint64 i = MIN (n_due, MAX_TICK_SAMPLES); i > 0; i--)
      give (feed, NAN);
  else if (feed->recording != NULL && n_due > 0)
    play (feed, MIN (n_due, MAX_TICK_SAMPLES));
  return G_SOURCE_CONTINUE;
}

static void
take_line (DplFeed *feed)
{
  const gboolean whole = feed->line_size < sizeof feed->line;
  double mv;

  feed->line[whole ? feed->line_size : 0] = '\0';
  feed->line_size = 0;
  give (feed, dpl_parse_number (g_strstrip (feed->line), &mv) ? mv : NAN);
}

static gboolean
on_input (int descriptor, GIOCondition condition, gpointer user_data)
{
  DplFeed *feed = user_data;
  char text[16384];
  const gssize size = read (descriptor, text, sizeof text);

  for (gssize i = 0; i < size; i++) {
    if (text[i] == '\n')
      take_line (feed);
    else if (feed->line_size < sizeof feed->line)
      feed->line[feed->line_size++] = text[i];
  }
  restart_clock (feed);
  feed->silent = size <= 0;
  if (size > 0)
    return G_SOURCE_CONTINUE;
  dpl_complain ("%s", _ ("The stream has ended"));
  feed->watch = 0;
  return G_SOURCE_REMOVE;
}

void
dpl_feed_start (DplFeed *feed, DplSampleFunc func, gpointer user_data)
{
  feed->func = func;
  feed->user_data = user_data;
  restart_clock (feed);
  feed->timer = g_timeout_add (TICK_MS, on_tick, feed);
  if (feed->recording == NULL)
    feed->watch = g_unix_fd_add (STDIN_FILENO, G_IO_IN | G_IO_HUP, on_input, feed);
}

void
dpl_feed_free (DplFeed *feed)
{
  g_clear_handle_id (&feed->timer, g_source_remove);
  g_clear_handle_id (&feed->watch, g_source_remove);
  g_clear_pointer (&feed->recording, dpl_recording_unref);
  g_free (feed);
}
