#include "engine/simulation/simulator.h"

static DplBlock *
read_twelve (const DplRecording *recording, gint64 start, gint64 end)
{
  static const guint channels[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 };

  return dpl_recording_read (recording, channels, G_N_ELEMENTS (channels), (DplSpan){ start, end }, NULL);
}

static void
test_any_span_is_the_same (void)
{
  DplSimulation simulation;

  dpl_simulation_init_demo (&simulation);
  simulation.mains_mv = 0.05;
  simulation.episodes[simulation.n_episodes++] = (DplEpisode){ DPL_EPISODE_FIBRILLATION, { 3, 8 }, 110 };

  g_autoptr (DplRecording) recording = dpl_simulate (&simulation, NULL, NULL);
  g_autoptr (DplBlock) whole = read_twelve (recording, 0, 5000);
  g_assert_true (recording->simulated);
  for (gint64 start = 0; start < 4600; start += 331) {
    g_autoptr (DplBlock) part = read_twelve (recording, start, start + 331);

    for (gsize i = 0; i < part->length; i++) {
      for (guint lead = 0; lead < part->n_leads; lead++)
        g_assert_cmpfloat_with_epsilon (dpl_block_lead (part, lead)[i], dpl_block_lead (whole, lead)[start + i],
                                        1e-6);
      g_assert_cmpfloat_with_epsilon (dpl_block_lead (part, DPL_LEAD_I)[i] + dpl_block_lead (part, DPL_LEAD_III)[i],
                                      dpl_block_lead (part, DPL_LEAD_II)[i], 1e-5);
    }
  }
}

static double
get_size_mv (const DplBlock *block, double time_s)
{
  double largest = 0;

  for (guint lead = 0; lead < block->n_leads; lead++)
    largest = MAX (largest, fabs (dpl_block_value_at (block, lead, time_s)));
  return largest;
}

static void
test_marks_are_true (void)
{
  g_autoptr (GArray) truth = NULL;
  DplSimulation simulation;

  dpl_simulation_init (&simulation);
  simulation.noise_mv = 0;

  g_autoptr (DplRecording) recording = dpl_simulate (&simulation, &truth, NULL);
  simulation.rate_hz = 1000;
  g_autoptr (DplRecording) faster = dpl_simulate (&simulation, NULL, NULL);
  g_autoptr (DplBlock) block = read_twelve (recording, 0, 5000), finer = read_twelve (faster, 0, 10000);

  for (gsize i = 0; i < block->n_leads * block->length; i++)
    g_assert_cmpfloat_with_epsilon (block->mv[i], finer->mv[2 * i], 1e-5);
  g_assert_cmpuint (truth->len, >=, 10);
  g_assert_cmpuint (recording->annotations->len, ==, 8 * truth->len); /* ( p ) ( N ) t ) */
  for (guint i = 0; i < truth->len; i++) {
    const DplBeat *beat = &g_array_index (truth, DplBeat, i);
    const DplAnnotation *peak = &g_array_index (recording->annotations, DplAnnotation, 8 * i + 4);

    g_assert_true (peak->symbol == 'N' && peak->time_s == beat->r_s);
    g_assert_cmpfloat (get_size_mv (finer, beat->r_s), >, 1);
    g_assert_cmpfloat (get_size_mv (finer, beat->marks_s[DPL_MARK_QRS_OFF]), <, 0.1);
    for (DplMark mark = 0; mark < DPL_N_MARKS; mark++) {
      const double inwards = mark == DPL_MARK_P_ON || mark == DPL_MARK_QRS_ON ? 1 : -1;

      g_assert_cmpfloat (get_size_mv (finer, beat->marks_s[mark] + 0.015 * inwards), >, 0.015);
      if (mark != DPL_MARK_QRS_OFF)
        g_assert_cmpfloat (get_size_mv (finer, beat->marks_s[mark] - 0.005 * inwards), <, 0.002);
    }
  }
}

static void
test_ectopic_beats (void)
{
  g_autoptr (GArray) truth = NULL;
  DplSimulation simulation;
  double ventricular = 0, supraventricular = 0;

  dpl_simulation_init (&simulation);
  simulation.duration_s = 3600;
  simulation.rate_variation = 0;
  simulation.ventricular_share = 0.1;
  simulation.supraventricular_share = 0.05;

  g_autoptr (DplRecording) recording = dpl_simulate (&simulation, &truth, NULL);
  const DplBeat *beats = (const DplBeat *) truth->data;
  const double rr_s = 60 / simulation.heart_rate_bpm;

  g_assert_nonnull (recording);
  for (guint i = 1; i + 1 < truth->len; i++) {
    ventricular += beats[i].label == DPL_CLASS_V;
    supraventricular += beats[i].label == DPL_CLASS_S;
    g_assert_cmpint (isnan (beats[i].marks_s[DPL_MARK_P_ON]) != 0, ==, beats[i].label == DPL_CLASS_V);
    if (beats[i].label != DPL_CLASS_N)
      g_assert_cmpfloat (dpl_beats_get_rr_s (beats, i), <, 0.75 * rr_s);
    if (beats[i].label == DPL_CLASS_V)
      g_assert_cmpfloat_with_epsilon (beats[i + 1].r_s - beats[i - 1].r_s, 2 * rr_s, 1e-3);
  }
  g_assert_cmpfloat_with_epsilon (ventricular / truth->len, 0.1, 0.015);
  g_assert_cmpfloat_with_epsilon (supraventricular / truth->len, 0.05, 0.015);
}

static double
get_qt_s (const GArray *truth, double time_s)
{
  const DplBeat *beats = (const DplBeat *) truth->data,
                *beat = &beats[dpl_beats_find_from (beats, truth->len, time_s)];

  return beat->marks_s[DPL_MARK_T_END] - beat->marks_s[DPL_MARK_QRS_ON];
}

static void
test_episodes (void)
{
  static const DplEpisode script[] = { { DPL_EPISODE_PAUSE, { 10, 16 } },
                                       { DPL_EPISODE_SINUS, { 30, 60 }, 30 },
                                       { DPL_EPISODE_VENTRICULAR, { 70, 100 }, 180 },
                                       { DPL_EPISODE_SINUS, { 400, 600 }, 100 } };
  g_autoptr (GArray) truth = NULL;
  DplSimulation simulation;

  dpl_simulation_init (&simulation);
  simulation.duration_s = 610;
  for (; simulation.n_episodes < G_N_ELEMENTS (script); simulation.n_episodes++)
    simulation.episodes[simulation.n_episodes] = script[simulation.n_episodes];

  g_autoptr (DplRecording) recording = dpl_simulate (&simulation, &truth, NULL);
  const DplBeat *beats = (const DplBeat *) truth->data;

  g_assert_nonnull (recording);
  for (const DplEpisode *episode = script; episode < script + G_N_ELEMENTS (script); episode++) {
    const gsize first = dpl_beats_find_from (beats, truth->len, episode->period.start_s);
    const gsize n = dpl_beats_find_from (beats, truth->len, episode->period.end_s) - first;
    const double expected = episode->heart_rate_bpm * (episode->period.end_s - episode->period.start_s) / 60;

    g_assert_cmpfloat (fabs ((double) n - expected), <=, expected / 10);
    g_assert_cmpint (beats[first + 2].label, ==,
                     episode->kind == DPL_EPISODE_VENTRICULAR ? DPL_CLASS_V : DPL_CLASS_N);
  }
  for (guint i = 1; i < truth->len; i++)
    g_assert_cmpfloat (beats[i].marks_s[DPL_MARK_QRS_ON], >, beats[i - 1].marks_s[DPL_MARK_T_END]);

  /* QT lags behind the rate, and settles where Fridericia's formula says. */
  g_assert_cmpfloat (get_qt_s (truth, 403), >, get_qt_s (truth, 590) + 0.015);
  g_assert_cmpfloat_with_epsilon (get_qt_s (truth, 590) / get_qt_s (truth, 395), cbrt (0.7), 0.015);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/simulation/any-span-is-the-same", test_any_span_is_the_same);
  g_test_add_func ("/simulation/marks-are-true", test_marks_are_true);
  g_test_add_func ("/simulation/ectopic-beats", test_ectopic_beats);
  g_test_add_func ("/simulation/episodes", test_episodes);
  return g_test_run ();
}
