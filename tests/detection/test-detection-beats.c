#include "tests/detection/patients.h"

#include "engine/beats/detection/scan.h"
#include "engine/beats/detection/spikes.h"
#include "engine/leads/identities.h"

static const DplPeriod minute = { 0, 60 };

static void
assert_finds_all (const Patient *patient, const char *what, double value)
{
  g_autoptr (DplDetection) detection = patient_examine (patient);
  const guint n_errors = count_errors (
      patient, detection, (DplPeriod){ 0, (double) patient->signal->length / patient->signal->rate_hz });

  if (n_errors > 0 || detection->unreadable->len > 0 || detection->spikes_s->len > 0)
    g_error ("%s %g: %u errors, %u unreadable periods, %u spikes", what, value, n_errors,
             detection->unreadable->len, detection->spikes_s->len);
}

static void
test_polarity_and_scale (void)
{
  static const double gains[] = { -1, 0.001, -0.05, 30, 1000 };
  DplSimulation simulation = describe_holter (1, 60);

  simulation.ventricular_share = 0.1;
  g_auto (Patient) plain = patient_make (simulation);
  g_autoptr (DplDetection) expected = patient_examine (&plain);
  for (gsize i = 0; i < G_N_ELEMENTS (gains); i++) {
    g_auto (Patient) patient = patient_make (simulation);

    patient_spoil (&patient, EVERY_LEAD, minute, gains[i], 3 * gains[i], 0);
    g_autoptr (DplDetection) found = patient_examine (&patient);
    g_assert_cmpuint (found->beats->len, ==, expected->beats->len);
    for (guint k = 0; k < found->beats->len; k++) {
      const DplBeat *beat = &g_array_index (found->beats, DplBeat, k),
                    *same = &g_array_index (expected->beats, DplBeat, k);

      g_assert_cmpfloat_with_epsilon (beat->r_s, same->r_s, 0.001);
      g_assert_cmpint (beat->label, ==, same->label);
    }
    patient_spoil (&patient, 0, minute, -0.02, 0, 0);
    assert_finds_all (&patient, "one lead apart, gain", gains[i]);
  }
}

static void
test_any_single_lead (void)
{
  DPL_FOR_EACH_LEAD (lead, DPL_LEADS_TWELVE | DPL_LEADS_XYZ) {
    DplSimulation simulation = describe_holter (2, 20);

    simulation.leads = DPL_LEAD_BIT (lead);
    g_auto (Patient) patient = patient_make (simulation);
    assert_finds_all (&patient, "lead", lead);
  }
}

static void
test_sampling_rates (void)
{
  static const double rates_hz[] = { 100, 128, 200, 250, 257, 500, 1000, 2048, 8000 };

  for (gsize i = 0; i < G_N_ELEMENTS (rates_hz); i++) {
    DplSimulation simulation = describe_holter (3, 20);

    simulation.rate_hz = rates_hz[i];
    simulation.ventricular_share = 0.1;
    g_auto (Patient) patient = patient_make (simulation);
    assert_finds_all (&patient, "Hz", rates_hz[i]);
  }
}

static void
test_heart_rates (void)
{
  static const double rates_bpm[] = { 25, 35, 50, 100, 150, 200, 250 };

  for (guint i = 0; i < G_N_ELEMENTS (rates_bpm); i++) {
    DplSimulation simulation = describe_holter (4 + i, 40);

    simulation.heart_rate_bpm = rates_bpm[i];
    g_auto (Patient) patient = patient_make (simulation);
    assert_finds_all (&patient, "bpm", rates_bpm[i]);
  }
}

static void
test_noise_hum_and_wander (void)
{
  for (guint32 seed = 1; seed <= 4; seed++) {
    DplSimulation simulation = describe_holter (seed, 40);

    simulation.noise_mv = 0.08;
    simulation.wander_mv = 0.8;
    simulation.mains_mv = 0.3;
    simulation.mains_hz = seed % 2 ? 50 : 60;
    g_auto (Patient) patient = patient_make (simulation);
    assert_finds_all (&patient, "seed", seed);
  }
}

static void
test_a_lead_falls_off (void)
{
  /* Flat, at the rail, not recorded, and picking up noise. */
  static const struct {
    double offset_mv, noise_mv;
  } ways[] = { { 0, 0 }, { 5, 0 }, { NAN, 0 }, { 0, 0.01 }, { 0, 2 } };

  for (guint way = 0; way < G_N_ELEMENTS (ways); way++) {
    for (guint lead = 0; lead < 2; lead++) {
      g_auto (Patient) patient = patient_make (describe_holter (5, 60));

      patient_spoil (&patient, lead, (DplPeriod){ 20.3, 41.1 }, 0, ways[way].offset_mv, ways[way].noise_mv);
      assert_finds_all (&patient, "way", way);
    }
  }
}

static void
test_the_gain_changes (void)
{
  static const double gains[] = { 0.5, 0.2, 0.05, 5 };

  for (guint i = 0; i < G_N_ELEMENTS (gains); i++) {
    DplSimulation simulation = describe_holter (6 + i, 120);

    simulation.wander_mv = 0;
    g_auto (Patient) patient = patient_make (simulation);
    patient_spoil (&patient, EVERY_LEAD, (DplPeriod){ 70, 120 }, gains[i], 0, 0);
    g_autoptr (DplDetection) detection = patient_examine (&patient);
    g_assert_cmpuint (count_errors (&patient, detection, (DplPeriod){ 0, 120 }), <=, 2);
  }
}

static void
test_a_gap_has_no_interval (void)
{
  g_auto (Patient) patient = patient_make (describe_holter (7, 60));

  patient_spoil (&patient, EVERY_LEAD, (DplPeriod){ 20, 30 }, 0, NAN, 0);
  g_autoptr (DplDetection) detection = patient_examine (&patient);
  const DplBeat *beats = (const DplBeat *) detection->beats->data;
  const gsize after = dpl_beats_find_from (beats, detection->beats->len, 20);

  g_assert_cmpuint (count_errors (&patient, detection, (DplPeriod){ 0, 20 }), ==, 0);
  g_assert_cmpuint (count_errors (&patient, detection, (DplPeriod){ 30, 60 }), ==, 0);
  g_assert_cmpfloat (beats[after].r_s, >, 30);
  g_assert_true (isnan (dpl_beats_get_rr_s (beats, after)));
  g_assert_cmpuint (detection->unreadable->len, ==, 1);
  g_assert_cmpfloat_with_epsilon (g_array_index (detection->unreadable, DplPeriod, 0).start_s, 20, 0.2);
  g_assert_cmpfloat_with_epsilon (g_array_index (detection->unreadable, DplPeriod, 0).end_s, 30, 0.2);
}

static void
test_lost_packets_lose_no_beat (void)
{
  g_auto (Patient) patient = patient_make (describe_holter (7, 60));

  for (guint i = 1; i < 140; i++)
    patient_spoil (&patient, EVERY_LEAD, (DplPeriod){ 0.41 * i, 0.41 * i + 0.02 }, 0, NAN, 0);
  g_autoptr (DplDetection) detection = patient_examine (&patient);

  g_assert_cmpuint (count_errors (&patient, detection, (DplPeriod){ 0, 60 }), ==, 0);
  g_assert_cmpuint (detection->unreadable->len, ==, 0);
}

static void
test_no_heart_no_beats (void)
{
  static const double noises_mv[] = { 0, 0.002, 1 };

  for (gsize i = 0; i < G_N_ELEMENTS (noises_mv); i++) {
    g_auto (Patient) patient = patient_make (describe_holter (8, 60));

    patient_spoil (&patient, EVERY_LEAD, minute, 0, 0.3, noises_mv[i]);
    g_autoptr (DplDetection) detection = patient_examine (&patient);
    g_assert_cmpuint (detection->beats->len, ==, 0);
    g_assert_cmpuint (detection->unreadable->len, ==, 1);
  }
}

/* Spikes are found and bridged. One before the QRS makes a paced beat, and one before the P wave does not. */
static void
test_pacing (void)
{
  static const DplMark marks[] = { DPL_MARK_QRS_ON, DPL_MARK_P_ON };
  static const guint channel = 0;

  for (gsize m = 0; m < G_N_ELEMENTS (marks); m++) {
    DplSimulation simulation = describe_holter (9, 30);

    simulation.rate_hz = 500;
    g_auto (Patient) plain = patient_make (simulation), patient = patient_make (simulation);
    for (guint i = 1; i < patient.truth->len; i++)
      patient_add_spike (&patient, patient_get_beat (&patient, i)->marks_s[marks[m]] - 0.01);

    g_autoptr (DplDetection) detection = patient_examine (&patient);
    g_assert_cmpuint (count_errors (&patient, detection, (DplPeriod){ 0, 30 }), ==, 0);
    g_assert_cmpuint (detection->spikes_s->len + 2, >=, patient.truth->len);
    for (guint i = 1; i + 1 < patient.truth->len; i++)
      g_assert_cmpint (find_beat (detection->beats, patient_get_beat (&patient, i)->r_s)->label, ==,
                       m == 0 ? DPL_CLASS_Q : DPL_CLASS_N);

    g_autoptr (DplRecording) recording = patient_record (&patient);
    g_autoptr (DplBlock) bridged = dpl_spikes_read_without (detection->spikes_s, &(DplFilter){ 0 }, recording,
                                                            &channel, 1, (DplSpan){ 0, 14000 }, NULL);
    for (gsize i = 0; i < bridged->length; i++)
      g_assert_cmpfloat_with_epsilon (bridged->mv[i], plain.signal->mv[i], 0.06);
  }
}

static void
assert_same_array (const GArray *a, const GArray *b, gsize size)
{
  g_assert_cmpmem (a->data, a->len * size, b->data, b->len * size);
}

static void
test_blocks_change_nothing (void)
{
  static const guint channels[] = { 0, 1 };
  static const gint64 n_chunks = 12;
  g_auto (Patient) patient = patient_make (describe_holter (10, 100));

  patient_spoil (&patient, 1, (DplPeriod){ 30, 50 }, 0, 1, 0);
  patient_spoil (&patient, EVERY_LEAD, (DplPeriod){ 58, 70 }, 0, NAN, 0);
  for (guint i = 0; i < 20; i++)
    patient_add_spike (&patient, patient_get_beat (&patient, i)->marks_s[DPL_MARK_QRS_ON]);

  g_autoptr (DplRecording) recording = patient_record (&patient);
  g_autoptr (DplScan) whole = dpl_scan_chunks (recording, channels, 2, (DplSpan){ 0, n_chunks }, NULL);
  g_assert_true (whole->candidates->len > 0 && whole->spikes_s->len > 0);
  for (gint64 size = 1; size <= 5; size += 2) {
    g_autoptr (DplScan) joined = dpl_scan_chunks (recording, channels, 2, (DplSpan){ 0, size }, NULL);

    for (gint64 start = size; start < n_chunks; start += size) {
      g_autoptr (DplScan) next =
          dpl_scan_chunks (recording, channels, 2, (DplSpan){ start, MIN (start + size, n_chunks) }, NULL);

      dpl_scan_append (joined, next);
    }
    assert_same_array (joined->candidates, whole->candidates, sizeof (DplCandidate));
    assert_same_array (joined->tiles, whole->tiles, sizeof (DplTile));
    assert_same_array (joined->spikes_s, whole->spikes_s, sizeof (double));
    g_assert_cmpuint (joined->lulls->len, ==, whole->lulls->len);
  }
}

static void
test_a_span_gives_its_own_beats (void)
{
  static const guint channels[] = { 0, 1 };
  g_auto (Patient) patient = patient_make (describe_holter (11, 200));
  g_autoptr (DplRecording) recording = patient_record (&patient);
  g_autoptr (DplDetection) part =
      dpl_detect (recording, channels, 2, dpl_span_from_times (90, 110, recording->rate_hz), NULL, NULL);

  g_assert_cmpuint (count_errors (&patient, part, (DplPeriod){ 90, 110 }), ==, 0);
  g_assert_cmpfloat (g_array_index (part->beats, DplBeat, 0).r_s, >=, 90);
  g_assert_cmpfloat (g_array_index (part->beats, DplBeat, part->beats->len - 1).r_s, <=, 110.01);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/detection/polarity-and-scale", test_polarity_and_scale);
  g_test_add_func ("/detection/any-single-lead", test_any_single_lead);
  g_test_add_func ("/detection/sampling-rates", test_sampling_rates);
  g_test_add_func ("/detection/heart-rates", test_heart_rates);
  g_test_add_func ("/detection/noise-hum-and-wander", test_noise_hum_and_wander);
  g_test_add_func ("/detection/a-lead-falls-off", test_a_lead_falls_off);
  g_test_add_func ("/detection/the-gain-changes", test_the_gain_changes);
  g_test_add_func ("/detection/a-gap-has-no-interval", test_a_gap_has_no_interval);
  g_test_add_func ("/detection/lost-packets-lose-no-beat", test_lost_packets_lose_no_beat);
  g_test_add_func ("/detection/no-heart-no-beats", test_no_heart_no_beats);
  g_test_add_func ("/detection/pacing", test_pacing);
  g_test_add_func ("/detection/blocks-change-nothing", test_blocks_change_nothing);
  g_test_add_func ("/detection/a-span-gives-its-own-beats", test_a_span_gives_its_own_beats);
  return g_test_run ();
}
