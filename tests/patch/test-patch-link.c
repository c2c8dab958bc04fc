/* Played units and the hub, over the real packets, in virtual time. */
#include "engine/patch/live/hub.h"
#include "engine/patch/live/player.h"

#define N_UNITS 3
#define TURN_S 0.01

/* A sawtooth, so that a sample's value tells when it was taken. */
#define RISE_MV_S 10.0
#define TOOTH_S 3.0

typedef struct {
  DplHub *hub;
  DplHubLink *links[N_UNITS];
  DplPlayer *players[N_UNITS];
  double due_s[N_UNITS];
  double now_s, turn_s;
  GByteArray *bytes;
} Ward;

static double
get_sawtooth_mv (double time_s)
{
  return RISE_MV_S * (fmod (time_s, TOOTH_S) - TOOTH_S / 2);
}

static DplRecording *
new_sawtooth (double rate_hz)
{
  static const char *const names[] = { "A_x", "A_y", "B_x", "B_y", "C_x", "C_y", "II" };
  DplBlock *block = dpl_block_new (G_N_ELEMENTS (names), (DplSpan){ 0, llround (TOOTH_S * rate_hz) }, rate_hz);

  for (gsize i = 0; i < block->length * block->n_leads; i++)
    block->mv[i] = (float) get_sawtooth_mv ((double) (i % block->length) / rate_hz);
  return dpl_recording_new_from_block ("", block, names, NULL);
}

static void
switch_on (Ward *ward, guint slot, guint patch, double rate_hz, DplPlayerOptions options)
{
  g_autoptr (DplRecording) recording = new_sawtooth (rate_hz);
  DplPatches patches;

  dpl_patches_init_from_recording (&patches, recording);
  options.loops = TRUE;
  ward->players[slot] = dpl_player_new (recording, &patches, patch, &options, ward->now_s + 0.0137 * slot, NULL);
  ward->links[slot] = dpl_hub_attach (ward->hub, "the line");
  ward->due_s[slot] = ward->now_s + 0.05;
}

static void
switch_off (Ward *ward, guint slot)
{
  g_clear_pointer (&ward->players[slot], dpl_player_free);
  dpl_hub_detach (ward->hub, ward->links[slot]);
  ward->due_s[slot] = INFINITY;
}

/* The clocks are spread evenly over the options' drift. */
static Ward
open_ward (DplPlayerOptions options)
{
  Ward ward = { dpl_hub_new (), .bytes = g_byte_array_new () };
  const double spread_ppm = options.drift_ppm;

  for (guint i = 0; i < N_UNITS; i++) {
    options.drift_ppm = spread_ppm * (i - 1.0) / 2;
    switch_on (&ward, i, i, 500, options);
  }
  return ward;
}

static void
close_ward (Ward *ward)
{
  for (guint i = 0; i < N_UNITS; i++)
    if (ward->players[i] != NULL)
      switch_off (ward, i);
  dpl_hub_free (ward->hub);
  g_byte_array_unref (ward->bytes);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Ward, close_ward)

static void
run_for (Ward *ward, double duration_s)
{
  for (const double end_s = ward->now_s + duration_s; ward->now_s < end_s;) {
    ward->now_s = fmin (fmin (ward->due_s[0], ward->due_s[1]), fmin (ward->due_s[2], ward->turn_s));

    const gboolean turn = ward->now_s == ward->turn_s;
    for (guint i = 0; i < N_UNITS; i++) {
      if (ward->now_s == ward->due_s[i]) {
        ward->due_s[i] = dpl_player_speak (ward->players[i], ward->bytes, ward->now_s);
        dpl_hub_feed (ward->hub, ward->links[i], ward->bytes->data, ward->bytes->len, ward->now_s);
        ward->bytes->len = 0;
      }
      if (turn && ward->players[i] != NULL) {
        dpl_hub_speak (ward->hub, ward->links[i], ward->bytes, ward->now_s);
        dpl_player_feed (ward->players[i], ward->bytes->data, ward->bytes->len, ward->now_s);
        ward->bytes->len = 0;
      }
    }
    if (turn) {
      ward->turn_s += TURN_S;
      dpl_hub_watch (ward->hub, ward->now_s);
    }
  }
}

typedef struct {
  double apart_ms; /* the most that two units' samples of one moment were taken apart */
  double off_ms;   /* and that one was from that moment */
  guint64 n_samples, n_gaps;
} Tally;

/* Looks at the second that ended a second ago, as a capture does. */
static void
look (const Ward *ward, Tally *tally)
{
  static const char *const channels[N_UNITS] = { "A_x", "B_y", "C_x" };
  const DplSpan span = { llround (500 * (ward->now_s - 2)), llround (500 * (ward->now_s - 2)) + 500 };
  float mv[N_UNITS][500];

  for (guint unit = 0; unit < N_UNITS; unit++)
    dpl_hub_read (ward->hub, channels[unit], span, mv[unit]);
  for (guint i = 0; i < 500; i++) {
    const double true_mv = get_sawtooth_mv ((double) (span.start + i) / 500);
    double low = NAN, high = NAN;

    if (fabs (true_mv) > 0.49 * RISE_MV_S * TOOTH_S) /* at the tooth's edge */
      continue;
    for (guint unit = 0; unit < N_UNITS; unit++) {
      tally->n_samples++;
      tally->n_gaps += isnan (mv[unit][i]) != 0;
      low = fmin (low, mv[unit][i]);
      high = fmax (high, mv[unit][i]);
    }
    tally->apart_ms = fmax (tally->apart_ms, 1000 * (high - low) / RISE_MV_S);
    tally->off_ms = fmax (tally->off_ms, 1000 * fmax (high - true_mv, true_mv - low) / RISE_MV_S);
  }
}

static Tally
watch_for (Ward *ward, guint seconds)
{
  Tally tally = { 0 };

  for (guint i = 0; i < seconds; i++) {
    run_for (ward, 1);
    look (ward, &tally);
  }
  return tally;
}

static gboolean
was_told (const Ward *ward, const char *code, const char *words)
{
  const DplWarning *warning = dpl_warnings_find (dpl_hub_get_messages (ward->hub), code);

  return warning != NULL && strstr (warning->message, words) != NULL;
}

static void
test_hour (void)
{
  g_auto (Ward) ward = open_ward ((DplPlayerOptions){ 100, 0.05, 0.02, 1 });
  const Tally tally = watch_for (&ward, 3600);
  DplHubStatus status;

  dpl_hub_get_status (ward.hub, ward.now_s, &status);
  g_test_message ("At most %.3f ms apart, and %.3f ms off; %.2f %% gaps", tally.apart_ms, tally.off_ms,
                  100.0 * (double) tally.n_gaps / (double) tally.n_samples);
  g_assert_cmpfloat (tally.apart_ms, <, 1);
  g_assert_cmpfloat (tally.off_ms, <, 1);
  g_assert_cmpfloat_with_epsilon ((double) tally.n_gaps / (double) tally.n_samples, 0.03, 0.01);
  for (guint i = 0; i < N_UNITS; i++) {
    g_assert_cmpfloat_with_epsilon (status.units[i].drift_ppm, 50 * (i - 1.0), 5);
    g_assert_cmpfloat_with_epsilon ((double) status.units[i].n_lost / (double) status.units[i].n_packets, 0.02,
                                    0.003);
  }
  g_assert_cmpuint (dpl_hub_get_messages (ward.hub)->len, ==, 0);
}

/* The first seconds are the hardest, as there are few packets to go by. */
static void
test_starts (void)
{
  double worst_ms = 0;

  for (guint32 seed = 2; seed < (g_test_thorough () ? 302 : 12); seed++) {
    g_auto (Ward) ward = open_ward ((DplPlayerOptions){ 100, 0.05, 0.02, seed });
    const double apart_ms = watch_for (&ward, 70).apart_ms;

    if (apart_ms >= 1)
      g_test_message ("Seed %u: %.3f ms", seed, apart_ms);
    worst_ms = fmax (worst_ms, apart_ms);
  }
  g_test_message ("At most %.3f ms apart", worst_ms);
  g_assert_cmpfloat (worst_ms, >, 0.05);
  g_assert_cmpfloat (worst_ms, <, 1);
}

static void
test_selection (void)
{
  g_auto (Ward) ward = open_ward ((DplPlayerOptions){ 0 });
  float mv = 0;

  for (guint wired = 2; wired-- > 0;) {
    dpl_hub_select_wired (ward.hub, wired);
    run_for (&ward, 2);

    const gint64 at = llround (500 * (ward.now_s - 0.7));
    dpl_hub_read (ward.hub, "II", (DplSpan){ at, at + 1 }, &mv);
    g_assert_true (wired ? fabs (mv - get_sawtooth_mv ((double) at / 500)) < 0.005 : isnan (mv));
  }
}

static void
test_bad_packets (void)
{
  static const guint8 oversized[] = { 0xd1, 0x9e, 1, 2, 0xff, 0xff, 0, 0, 0, 0 };
  g_auto (Ward) ward = open_ward ((DplPlayerOptions){ 0 });
  g_autoptr (GByteArray) garbled = g_byte_array_new ();

  run_for (&ward, 3);
  dpl_packet_append (garbled,
                     &(DplPacket){ DPL_PACKET_SAMPLES,
                                   .samples = { .first = 1200, .sent_us = 3000000, .mask = 3, .n_frames = 100 } });
  garbled->data[50] ^= 4;
  dpl_hub_feed (ward.hub, ward.links[0], garbled->data, garbled->len, ward.now_s);
  dpl_hub_feed (ward.hub, ward.links[1], oversized, sizeof oversized, ward.now_s);

  const Tally tally = watch_for (&ward, 4);
  g_assert_true (was_told (&ward, "garbled-packet", "from A is garbled"));
  g_assert_true (was_told (&ward, "oversized-packet", "from B is longer"));
  g_assert_cmpuint (dpl_hub_get_messages (ward.hub)->len, ==, 2);
  g_assert_cmpuint (tally.n_gaps, ==, 0);
  g_assert_cmpfloat (tally.off_ms, <, 0.1);
}

/* Whole packets with any values, and any bytes, down one line. */
static void
test_nonsense (void)
{
  g_auto (Ward) ward = open_ward ((DplPlayerOptions){ 0 });
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  float mv[100];

  for (guint i = 0; i < 2000; i++) {
    const guint64 wild =
        (guint64) g_rand_int (random) << g_rand_int_range (random, 0, 20) >> g_rand_int_range (random, 0, 32);
    const guint32 noise = g_rand_int (random);

    dpl_packet_append (bytes,
                       &(DplPacket){ DPL_PACKET_SAMPLES, .samples = { noise, wild >> 12, wild, i / 4, wild / 3,
                                                                      (guint16) (noise & 15), i % 50 } });
    g_byte_array_append (bytes, (const guint8 *) &noise, i % 4);
    dpl_hub_feed (ward.hub, ward.links[2], bytes->data, bytes->len, ward.now_s);
    g_byte_array_set_size (bytes, 0);
    dpl_hub_read (ward.hub, "C_x", (DplSpan){ i, i + 100 }, mv);
    run_for (&ward, 0.003);
  }
  dpl_hub_read (ward.hub, "A_x", (DplSpan){ 2000, 2100 }, mv);
  for (guint i = 0; i < 100; i++)
    g_assert_cmpfloat_with_epsilon (mv[i], get_sawtooth_mv ((2000.0 + i) / 500), 0.002);
}

static void
test_twice (void)
{
  g_auto (Ward) ward = open_ward ((DplPlayerOptions){ 0 });
  DplHubStatus status;

  switch_off (&ward, 2);
  switch_on (&ward, 2, 0, 500, (DplPlayerOptions){ 0 });
  run_for (&ward, 3);

  const Tally tally = watch_for (&ward, 2);
  dpl_hub_get_status (ward.hub, ward.now_s, &status);
  g_assert_true (was_told (&ward, "patch-twice", "Patch A is connected twice"));
  g_assert_cmpuint (dpl_hub_status_count (&status, DPL_UNIT_LIVE), ==, 2);
  g_assert_cmpuint (tally.n_gaps, ==, tally.n_samples / 3);
  g_assert_cmpfloat (tally.off_ms, <, 0.1);
}

/* It comes back with a new clock, and at another rate. */
static void
test_dropping_out (void)
{
  g_auto (Ward) ward = open_ward ((DplPlayerOptions){ 0 });

  run_for (&ward, 3);
  switch_off (&ward, 1);
  run_for (&ward, 2);

  Tally tally = watch_for (&ward, 2);
  g_assert_true (was_told (&ward, "unit-lost", "Unit B has dropped out"));
  g_assert_cmpuint (tally.n_gaps, ==, tally.n_samples / 3);
  switch_on (&ward, 1, 1, 250, (DplPlayerOptions){ 0 });
  run_for (&ward, 2);
  tally = watch_for (&ward, 2);
  g_assert_true (was_told (&ward, "unit-back", "Unit B"));
  g_assert_cmpuint (tally.n_gaps, ==, 0);
  g_assert_cmpfloat (tally.off_ms, <, 0.1);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/link/hour", test_hour);
  g_test_add_func ("/link/starts", test_starts);
  g_test_add_func ("/link/selection", test_selection);
  g_test_add_func ("/link/bad-packets", test_bad_packets);
  g_test_add_func ("/link/nonsense", test_nonsense);
  g_test_add_func ("/link/twice", test_twice);
  g_test_add_func ("/link/dropping-out", test_dropping_out);
  return g_test_run ();
}
