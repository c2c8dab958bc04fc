#include "engine/patch/live/player.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/leads/identities.h"
#include "engine/patch/live/line.h"
#include "engine/patch/live/stream.h"
#include "engine/patch/wired.h"

#include <poll.h>

#define PACKET_S 0.02
#define PACKETS_PER_HELLO 50
#define STEP_NV 500
#define READ_AHEAD_S 1.0

typedef struct {
  double due_s;
  DplPacket packet;
} Travelling;

struct DplPlayer {
  DplRecording *recording;
  DplPlayerOptions options;
  DplHello hello;
  guint channels[DPL_UNIT_MAX_CHANNELS];
  DplBlock *ahead;
  GRand *random;
  double started_s;
  DplSamples next; /* its sequence, first sample, pulse and mask */
  GByteArray *heard;
  GQueue incoming, outgoing; /* of Travelling */
};

static void
add_channel (DplPlayer *player, guint channel, const char *name)
{
  player->channels[player->hello.n_channels] = channel;
  g_strlcpy (player->hello.channels[player->hello.n_channels++], name, DPL_UNIT_NAME_SIZE);
}

static void
share_wired_leads (DplPlayer *player, guint patch, guint n_patches)
{
  const DplRecording *recording = player->recording;
  const guint n_leads = dpl_leads_count (dpl_wired_list (recording));
  DplLeadSet left = dpl_wired_list (recording);

  for (guint i = 0; i < recording->n_channels && player->hello.n_channels < DPL_UNIT_MAX_CHANNELS; i++) {
    const DplLead lead = dpl_wired_lead_from_name (recording->channels[i].name);

    if (lead == DPL_LEAD_NONE || !(left & DPL_LEAD_BIT (lead)))
      continue;

    g_autofree char *name = g_strconcat (dpl_lead_get_name (lead),
                                         recording->channels[i].lead == lead ? "" : DPL_LEFT_LEG_SUFFIX, NULL);
    if ((n_leads - dpl_leads_count (left)) * n_patches / n_leads == patch)
      add_channel (player, i, name);
    left &= ~DPL_LEAD_BIT (lead);
  }
}

DplPlayer *
dpl_player_new (DplRecording *recording, const DplPatches *patches, guint patch, const DplPlayerOptions *options,
                double now_s, GError **error)
{
  const char *name = patches->at[patch].name;
  guint channels[DPL_MAX_PATCH_CHANNELS];

  if (!dpl_patches_find_channels (patches, recording, channels, error))
    return NULL;
  if (!dpl_unit_name_is_valid (name)) {
    dpl_fail (error, DPL_ERROR_INVALID,
              _ ("“%s” cannot be a unit’s name, which is one to eight letters and digits"), name);
    return NULL;
  }

  DplPlayer *player = g_new (DplPlayer, 1);
  *player =
      (DplPlayer){ dpl_recording_ref (recording),
                   *options,
                   { g_random_int (),
                     (guint16) CLAMP (round (recording->rate_hz), DPL_UNIT_LEAST_RATE_HZ, DPL_UNIT_MOST_RATE_HZ),
                     STEP_NV, recording->simulated },
                   .random = g_rand_new_with_seed (options->seed * DPL_MAX_PATCHES + patch),
                   .started_s = now_s,
                   .heard = g_byte_array_new () };
  g_strlcpy (player->hello.name, name, sizeof player->hello.name);
  add_channel (player, channels[2 * patch], "x");
  add_channel (player, channels[2 * patch + 1], "y");
  player->next.mask = 3;
  share_wired_leads (player, patch, patches->n);
  return player;
}

void
dpl_player_free (DplPlayer *player)
{
  g_queue_clear_full (&player->incoming, g_free);
  g_queue_clear_full (&player->outgoing, g_free);
  g_clear_pointer (&player->ahead, dpl_block_free);
  g_byte_array_unref (player->heard);
  g_rand_free (player->random);
  dpl_recording_unref (player->recording);
  g_free (player);
}

static guint64
read_clock_us (const DplPlayer *player, double true_s)
{
  return (guint64) llround ((true_s - player->started_s) * (1e6 + player->options.drift_ppm));
}

static double
get_sample_time_s (const DplPlayer *player, guint64 index)
{
  return player->started_s + (double) index / player->hello.rate_hz / (1 + player->options.drift_ppm / 1e6);
}

/* Returns NULL if the packet is lost. */
static DplPacket *
send_off (DplPlayer *player, GQueue *way, double now_s)
{
  const Travelling *before = g_queue_peek_tail (way);

  if (g_rand_double (player->random) < player->options.loss_share)
    return NULL;

  Travelling *travelling = g_new (Travelling, 1);
  travelling->due_s = fmax (now_s + player->options.jitter_s * g_rand_double (player->random),
                            before != NULL ? before->due_s : now_s);
  g_queue_push_tail (way, travelling);
  return &travelling->packet;
}

static Travelling *
take_arrived (GQueue *way, double now_s)
{
  const Travelling *first = g_queue_peek_head (way);

  return first != NULL && first->due_s <= now_s ? g_queue_pop_head (way) : NULL;
}

void
dpl_player_feed (DplPlayer *player, const guint8 *bytes, gsize size, double now_s)
{
  DplPacket packet, *sent = NULL;
  guint offset = 0;

  g_byte_array_append (player->heard, bytes, (guint) size);
  for (DplParsed parsed; (parsed = dpl_packet_parse (player->heard, &offset, &packet)) != DPL_PARSED_NOTHING;)
    if (parsed == DPL_PARSED_PACKET && (sent = send_off (player, &player->incoming, now_s)) != NULL)
      *sent = packet;
  g_byte_array_remove_range (player->heard, 0, offset);
}

static void
listen_until (DplPlayer *player, double now_s)
{
  for (Travelling *arrived; (arrived = take_arrived (&player->incoming, now_s)) != NULL; g_free (arrived))
    if (arrived->packet.type == DPL_PACKET_SYNC) {
      player->next.pulse = arrived->packet.pulse;
      player->next.pulse_us = read_clock_us (player, arrived->due_s);
    } else if (arrived->packet.type == DPL_PACKET_SELECT) {
      player->next.mask = arrived->packet.mask & ((1U << player->hello.n_channels) - 1);
    }
}

/* Appends the counts of one frame. What cannot be read is invalid. */
static gint16 *
take_frame (DplPlayer *player, guint64 index, gint16 *count)
{
  const DplRecording *recording = player->recording;
  const double unwrapped = get_sample_time_s (player, index) * recording->rate_hz;
  const double position = player->options.loops ? fmod (unwrapped, (double) recording->length) : unwrapped;
  const gint64 at = (gint64) floor (position);

  if (player->ahead == NULL || at <= player->ahead->span.start || at + 2 >= player->ahead->span.end) {
    g_clear_pointer (&player->ahead, dpl_block_free);
    player->ahead =
        dpl_recording_read (recording, player->channels, player->hello.n_channels,
                            (DplSpan){ at - 1, at + 3 + (gint64) (READ_AHEAD_S * recording->rate_hz) }, NULL);
  }
  for (guint channel = 0; channel < player->hello.n_channels; channel++) {
    const float *mv =
        player->ahead != NULL ? dpl_block_lead (player->ahead, channel) + (at - player->ahead->span.start) : NULL;
    const float value =
        mv != NULL ? rintf (dpl_interpolate (mv[-1], mv[0], mv[1], mv[2], (float) (position - (double) at)) *
                            (1e6F / STEP_NV))
                   : NAN;

    if (player->next.mask >> channel & 1)
      *count++ = fabsf (value) <= G_MAXINT16 ? (gint16) value : DPL_COUNT_INVALID;
  }
  return count;
}

static guint
count_frames (const DplPlayer *player)
{
  return MIN ((guint) (PACKET_S * player->hello.rate_hz), DPL_PACKET_MAX_COUNTS / player->hello.n_channels);
}

static double
get_packet_time_s (const DplPlayer *player)
{
  return get_sample_time_s (player, player->next.first + count_frames (player));
}

static gboolean
has_more (const DplPlayer *player)
{
  return player->options.loops ||
         get_sample_time_s (player, player->next.first) < dpl_recording_get_duration_s (player->recording);
}

static void
send_samples (DplPlayer *player, double now_s)
{
  DplPacket *packet = NULL;

  if (player->next.sequence % PACKETS_PER_HELLO == 0 &&
      (packet = send_off (player, &player->outgoing, now_s)) != NULL)
    *packet = (DplPacket){ DPL_PACKET_HELLO, .hello = player->hello };
  player->next.n_frames = count_frames (player);
  player->next.sent_us = read_clock_us (player, now_s);
  if ((packet = send_off (player, &player->outgoing, now_s)) != NULL) {
    gint16 *count = packet->samples.counts;

    *packet = (DplPacket){ DPL_PACKET_SAMPLES, .samples = player->next };
    for (guint frame = 0; frame < player->next.n_frames; frame++)
      count = take_frame (player, player->next.first + frame, count);
  }
  player->next.sequence++;
  player->next.first += player->next.n_frames;
}

double
dpl_player_speak (DplPlayer *player, GByteArray *bytes, double now_s)
{
  listen_until (player, now_s);
  while (has_more (player) && get_packet_time_s (player) <= now_s)
    send_samples (player, now_s);
  for (Travelling *arrived; (arrived = take_arrived (&player->outgoing, now_s)) != NULL; g_free (arrived))
    dpl_packet_append (bytes, &arrived->packet);

  const Travelling *first = g_queue_peek_head (&player->outgoing);
  return fmin (has_more (player) ? get_packet_time_s (player) : NAN, first != NULL ? first->due_s : NAN);
}

void
dpl_player_run (DplPlayer *player, int descriptor, gint64 epoch_us, double end_s, GCancellable *cancellable)
{
  g_autoptr (GByteArray) outgoing = g_byte_array_new ();
  guint8 bytes[1024];

  while (!g_cancellable_is_cancelled (cancellable)) {
    const gssize size = dpl_line_receive (descriptor, bytes, sizeof bytes);
    const double now_s = (double) (g_get_monotonic_time () - epoch_us) / G_USEC_PER_SEC;

    if (size < 0)
      return;
    dpl_player_feed (player, bytes, (gsize) size, now_s);

    const double next_s = dpl_player_speak (player, outgoing, now_s);
    dpl_line_send (descriptor, outgoing);
    if (isnan (next_s) || now_s >= end_s)
      return;
    ppoll (&(struct pollfd){ descriptor, POLLIN }, 1,
           &(struct timespec){ .tv_nsec = (long) (1e9 * CLAMP (next_s - now_s, 0, 0.1)) }, NULL);
  }
}
