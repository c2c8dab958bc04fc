/* Simulated patients whose samples a test may spoil, and what the detector makes of them. */
#pragma once

#include "engine/beats/detection/classify.h"
#include "engine/simulation/simulator.h"

#define TWO_LEADS (DPL_LEAD_BIT (DPL_LEAD_II) | DPL_LEAD_BIT (DPL_LEAD_V2))
#define MATCH_S 0.1
#define EDGE_S 0.25 /* a beat this near an end may be cut short */
#define EVERY_LEAD G_MAXUINT

typedef struct {
  DplBlock *signal;
  GArray *truth; /* of DplBeat */
  const char *names[DPL_MAX_LEADS];
  GRand *random;
} Patient;

static inline void
patient_clear (Patient *patient)
{
  dpl_block_free (patient->signal);
  g_array_unref (patient->truth);
  g_rand_free (patient->random);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Patient, patient_clear)

/* Two leads at 360 Hz, with some noise and wander. */
static inline DplSimulation
describe_holter (guint32 seed, double duration_s)
{
  DplSimulation simulation;

  dpl_simulation_init (&simulation);
  simulation.seed = seed;
  simulation.duration_s = duration_s;
  simulation.rate_hz = 360;
  simulation.leads = TWO_LEADS;
  simulation.noise_mv = 0.01;
  simulation.wander_mv = 0.1;
  return simulation;
}

static inline Patient
patient_make (DplSimulation simulation)
{
  Patient patient = { .random = g_rand_new_with_seed (simulation.seed) };
  g_autoptr (GError) error = NULL;
  g_autoptr (DplRecording) made = dpl_simulate (&simulation, &patient.truth, &error);
  guint channels[DPL_MAX_LEADS];

  g_assert_no_error (error);

  const guint n = dpl_recording_list_ecg (made, channels);
  for (guint i = 0; i < n; i++)
    patient.names[i] = dpl_lead_get_name (made->channels[channels[i]].lead);
  patient.signal = dpl_recording_read (made, channels, n, (DplSpan){ 0, made->length }, NULL);
  return patient;
}

static inline const DplBeat *
patient_get_beat (const Patient *patient, guint index)
{
  return &g_array_index (patient->truth, DplBeat, index);
}

/* Makes each sample in `period` of a lead, or of EVERY_LEAD, `gain` times itself, plus `offset_mv` and white noise
 * of this RMS. */
static inline void
patient_spoil (Patient *patient, guint which, DplPeriod period, double gain, double offset_mv, double noise_mv)
{
  const DplBlock *signal = patient->signal;
  const DplSpan span =
      dpl_span_intersect (dpl_span_from_times (period.start_s, period.end_s, signal->rate_hz), signal->span);

  for (guint lead = 0; lead < signal->n_leads; lead++) {
    float *mv = dpl_block_lead (signal, lead);

    for (gint64 i = span.start; i < span.end && (which == EVERY_LEAD || which == lead); i++)
      mv[i] =
          (float) (gain * mv[i] + offset_mv + noise_mv * sqrt (3) * g_rand_double_range (patient->random, -1, 1));
  }
}

/* Adds a pacing spike of two samples, the second its recharge. */
static inline void
patient_add_spike (Patient *patient, double time_s)
{
  const gint64 at = llround (time_s * patient->signal->rate_hz);

  for (guint lead = 0; lead < patient->signal->n_leads && at >= 0 && at + 1 < patient->signal->span.end; lead++) {
    dpl_block_lead (patient->signal, lead)[at] += 4;
    dpl_block_lead (patient->signal, lead)[at + 1] -= 0.4f;
  }
}

static inline DplRecording *
patient_record (const Patient *patient)
{
  return dpl_recording_new_from_block ("test", dpl_block_slice (patient->signal, patient->signal->span),
                                       patient->names, NULL);
}

/* Finds and labels the beats. */
static inline DplDetection *
patient_examine (const Patient *patient)
{
  g_autoptr (DplRecording) recording = patient_record (patient);
  const DplJob job = { .n_threads = 1 };
  guint channels[DPL_MAX_LEADS];
  const guint n = dpl_recording_list_ecg (recording, channels);
  DplDetection *detection = dpl_detect (recording, channels, n, patient->signal->span, &job, NULL);

  g_assert_true (dpl_classify (recording, channels, n, detection, &job, NULL));
  return detection;
}

/* The one of `beats` at `time_s`, or NULL. */
static inline const DplBeat *
find_beat (const GArray *beats, double time_s)
{
  const DplBeat *all = (const DplBeat *) beats->data;
  const gssize nearest = dpl_beats_find_nearest (all, beats->len, time_s);

  return nearest >= 0 && fabs (all[nearest].r_s - time_s) < MATCH_S ? &all[nearest] : NULL;
}

/* How many of `beats` in `period` are not among `others`. */
static inline guint
count_unmatched (const GArray *beats, const GArray *others, DplPeriod period)
{
  guint n = 0;

  for (guint i = 0; i < beats->len; i++) {
    const double r_s = g_array_index (beats, DplBeat, i).r_s;

    n += r_s > period.start_s + EDGE_S && r_s < period.end_s - EDGE_S && find_beat (others, r_s) == NULL;
  }
  return n;
}

/* Missed and false beats. */
static inline guint
count_errors (const Patient *patient, const DplDetection *detection, DplPeriod period)
{
  return count_unmatched (patient->truth, detection->beats, period) +
         count_unmatched (detection->beats, patient->truth, period);
}
