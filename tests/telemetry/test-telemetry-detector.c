/* The recorder's detector and triggers, on signals built from bell curves. */
#include "engine/telemetry/live-detector.h"
#include "engine/telemetry/triggers.h"

#include <malloc.h>

#define MAX_BEATS 256

typedef struct {
  double rate_hz, duration_s;
  double r_s[MAX_BEATS], r_mv[MAX_BEATS];
  guint n_beats;
  double p_mv, t_mv; /* narrow, so that they can pass for a QRS */
  DplPeriod gap;
  DplRecorderSettings settings;

  guint n_found, n_matched, n_triggers;
  DplTrigger triggers[8];
} Scene;

static void
add_beats (Scene *scene, guint n, double rr_s, double mv)
{
  for (guint i = 0; i < n; i++, scene->n_beats++) {
    scene->r_s[scene->n_beats] = scene->n_beats == 0 ? 0.5 : scene->r_s[scene->n_beats - 1] + rr_s;
    scene->r_mv[scene->n_beats] = mv;
    scene->duration_s = scene->r_s[scene->n_beats] + 0.6;
  }
}

static Scene
make_scene (double mv)
{
  Scene scene = { .rate_hz = 250 };

  dpl_recorder_settings_init (&scene.settings);
  add_beats (&scene, 20, 1, mv);
  return scene;
}

static double
bell (double time_s, double width_s)
{
  return fabs (time_s) > 5 * width_s ? 0 : exp (-0.5 * time_s * time_s / (width_s * width_s));
}

static float
get_mv (const Scene *scene, double time_s)
{
  double mv = 3 + 0.3 * sin (time_s);

  for (guint i = 0; i < scene->n_beats; i++) {
    const double from_r_s = time_s - scene->r_s[i];

    mv += scene->r_mv[i] * bell (from_r_s, 0.012) + scene->p_mv * bell (from_r_s + 0.22, 0.012) +
          scene->t_mv * bell (from_r_s - 0.36, 0.012);
  }
  return time_s >= scene->gap.start_s && time_s < scene->gap.end_s ? NAN : (float) mv;
}

static void
run (Scene *scene)
{
  DplLiveDetector detector;
  DplTriggers triggers;
  const gint64 n = llround (scene->duration_s * scene->rate_hz);

  scene->n_found = scene->n_matched = scene->n_triggers = 0;
  dpl_live_detector_init (&detector, scene->rate_hz, &scene->settings);
  dpl_triggers_init (&triggers, 0);
  for (gint64 i = 0; i <= n; i++) {
    if (i < n)
      dpl_live_detector_push (&detector, get_mv (scene, i / scene->rate_hz));
    else
      dpl_live_detector_finish (&detector);
    for (double r_s; dpl_live_detector_take_beat (&detector, &r_s); scene->n_found++) {
      for (guint beat = 0; beat < scene->n_beats; beat++)
        scene->n_matched += fabs (r_s - scene->r_s[beat]) < 0.025;
      scene->n_triggers +=
          dpl_triggers_add_beat (&triggers, &scene->settings, r_s, &scene->triggers[scene->n_triggers]);
    }

    const double settled_s = dpl_live_detector_get_settled_s (&detector);
    if (dpl_live_detector_is_in_gap (&detector))
      dpl_triggers_init (&triggers, settled_s);
    scene->n_triggers +=
        dpl_triggers_wait_until (&triggers, &scene->settings, settled_s, &scene->triggers[scene->n_triggers]);
    g_assert_cmpuint (scene->n_triggers, <, G_N_ELEMENTS (scene->triggers));
  }
}

static void
assert_exact (Scene *scene)
{
  run (scene);
  g_assert_cmpuint (scene->n_found, ==, scene->n_beats);
  g_assert_cmpuint (scene->n_matched, ==, scene->n_beats);
}

static void
test_any_rate_and_polarity (void)
{
  const double rates_hz[] = { 100, 128, 360, 500, 1000, 4000 };

  for (guint i = 0; i < G_N_ELEMENTS (rates_hz); i++) {
    Scene scene = make_scene (i % 2 ? -0.4 : 2);

    scene.rate_hz = rates_hz[i];
    assert_exact (&scene);
    g_assert_cmpuint (scene.n_triggers, ==, 0);
  }
}

static void
test_safety_time (void)
{
  Scene scene = make_scene (1);

  scene.p_mv = 0.7;
  assert_exact (&scene);
}

static void
test_blanking (void)
{
  Scene scene = make_scene (1);

  scene.t_mv = 0.5;
  assert_exact (&scene);
  scene.settings.values[DPL_RECORDER_INSIDE_PERCENT] = 80;
  run (&scene);
  g_assert_cmpuint (scene.n_found, ==, 2 * scene.n_beats);
  scene.settings.values[DPL_RECORDER_INSIDE_PERCENT] = 40;
  scene.settings.values[DPL_RECORDER_BLANKING_MS] = 250;
  run (&scene);
  g_assert_cmpuint (scene.n_found, ==, 2 * scene.n_beats);
}

/* One small beat, which each of three settings can win back. */
static void
test_thresholds (void)
{
  const struct {
    DplRecorderSetting setting;
    double value;
  } remedies[] = { { DPL_RECORDER_THRESHOLD2_PERCENT, 50 },
                   { DPL_RECORDER_OUTSIDE_PERCENT, 85 },
                   { DPL_RECORDER_OUTSIDE_GAIN, 2 } };

  for (guint i = 0; i < G_N_ELEMENTS (remedies); i++) {
    Scene scene = make_scene (1);

    scene.r_mv[12] = 0.27;
    scene.settings.values[DPL_RECORDER_THRESHOLD2_PERCENT] = 100;
    run (&scene);
    g_assert_cmpuint (scene.n_found, ==, scene.n_beats - 1);
    scene.settings.values[remedies[i].setting] = remedies[i].value;
    assert_exact (&scene);
  }
}

static void
test_gain (void)
{
  Scene scene = make_scene (0.035);

  run (&scene);
  g_assert_cmpuint (scene.n_found, ==, 0);
  scene.settings.values[DPL_RECORDER_GAIN] = 8;
  assert_exact (&scene);
}

static void
test_recovers (void)
{
  Scene spiked = make_scene (1), shrunk = make_scene (3);

  spiked.r_mv[10] = 25;
  assert_exact (&spiked);
  add_beats (&shrunk, 30, 1, 0.25);
  run (&shrunk);
  g_assert_cmpuint (shrunk.n_matched, >=, shrunk.n_beats - 8);
  g_assert_cmpuint (shrunk.n_found, ==, shrunk.n_matched);
}

static void
test_episodes (void)
{
  Scene scene = make_scene (1);

  add_beats (&scene, 1, 9, 1); /* from 19.5 s */
  add_beats (&scene, 12, 1, 1);
  add_beats (&scene, 40, 1 / 3.0, 1);
  add_beats (&scene, 20, 1, 1);
  add_beats (&scene, 1, 3.5, 1); /* too short a pause, and too few slow beats */
  add_beats (&scene, 10, 1, 1);
  add_beats (&scene, 2, 2.4, 1); /* slow and uneven, as in a block */
  for (guint i = 0; i < 4; i++) {
    add_beats (&scene, 1, 1.2, 1);
    add_beats (&scene, 1, 2.4, 1);
  }
  assert_exact (&scene);
  g_assert_cmpuint (scene.n_triggers, ==, 3);
  g_assert_cmpint (scene.triggers[0].kind, ==, DPL_EVENT_ASYSTOLE);
  g_assert_cmpfloat_with_epsilon (scene.triggers[0].time_s, 23.5, 0.03);
  g_assert_cmpint (scene.triggers[1].kind, ==, DPL_EVENT_TACHYCARDIA);
  g_assert_cmpfloat (scene.triggers[1].rate_bpm, >, 140);
  g_assert_cmpint (scene.triggers[2].kind, ==, DPL_EVENT_BRADYCARDIA);
  g_assert_cmpfloat_with_epsilon (scene.triggers[2].rate_bpm, 60 * 4 / 6.8, 0.2);
  g_assert_cmpfloat_with_epsilon (scene.triggers[2].time_s, scene.r_s[scene.n_beats - 9], 0.03);
}

static void
test_gap_is_no_pause (void)
{
  Scene scene = make_scene (1);

  scene.gap = (DplPeriod){ 6, 14 };
  run (&scene);
  g_assert_cmpuint (scene.n_matched, ==, 12);
  g_assert_cmpuint (scene.n_found, ==, 12);
  g_assert_cmpuint (scene.n_triggers, ==, 0);
}

static void
test_view_and_memory (void)
{
  const Scene scene = make_scene (1);
  DplLiveDetector detector;
  guint n_above = 0, n_blanking = 0;

  dpl_live_detector_init (&detector, scene.rate_hz, &scene.settings);

  const gsize heap = mallinfo2 ().uordblks;
  for (guint i = 0; i < 20 * 250; i++) {
    dpl_live_detector_push (&detector, get_mv (&scene, i / scene.rate_hz));

    const DplLiveView view = dpl_live_detector_get_view (&detector);
    if (view.time_s < 10)
      continue;
    g_assert_cmpfloat (view.threshold2_mv, <=, view.threshold1_mv);
    if (view.height_mv > view.threshold1_mv) {
      g_assert_cmpfloat_with_epsilon (fmod (view.time_s, 1), 0.5, 0.06);
      n_above++;
    }
    n_blanking += view.blanking;
  }
  g_assert_cmpuint (mallinfo2 ().uordblks, ==, heap);
  g_assert_cmpuint (n_above, >=, 10);
  g_assert_cmpfloat_with_epsilon (n_blanking / 2500.0, 0.37, 0.04);
}

static void
test_settings (void)
{
  DplRecorderSettings settings, copy;

  dpl_recorder_settings_init (&settings);
  g_assert_false (dpl_recorder_settings_set (&settings, "gain", NAN, NULL));
  g_assert_false (dpl_recorder_settings_set (&settings, "tachy_beats", 65, NULL));
  g_assert_false (dpl_recorder_settings_set (&settings, "tachy_beats", 4.5, NULL));
  g_assert_false (dpl_recorder_settings_set (&settings, "volume", 1, NULL));
  g_assert_true (dpl_recorder_settings_set (&settings, "asystole_s", 2.5, NULL));

  g_autoptr (JsonObject) json = dpl_recorder_settings_to_json (&settings);
  dpl_recorder_settings_init_unchanged (&copy);
  g_assert_true (dpl_recorder_settings_read_json (&copy, json, NULL));
  g_assert_cmpmem (&copy, sizeof copy, &settings, sizeof settings);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/detector/any-rate-and-polarity", test_any_rate_and_polarity);
  g_test_add_func ("/detector/safety-time", test_safety_time);
  g_test_add_func ("/detector/blanking", test_blanking);
  g_test_add_func ("/detector/thresholds", test_thresholds);
  g_test_add_func ("/detector/gain", test_gain);
  g_test_add_func ("/detector/recovers", test_recovers);
  g_test_add_func ("/detector/view-and-memory", test_view_and_memory);
  g_test_add_func ("/triggers/episodes", test_episodes);
  g_test_add_func ("/triggers/gap-is-no-pause", test_gap_is_no_pause);
  g_test_add_func ("/settings/limits-and-json", test_settings);
  return g_test_run ();
}
