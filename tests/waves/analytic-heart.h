/* A heart whose waves are raised cosines with known ends, seen through Dower's twelve leads. */
#pragma once

#include "engine/beats/waves/delineate.h"

#define N_HEART_LEADS 12
#define MOST_HEART_BEATS 400

static const double heart_p_s = 0.11;

typedef struct {
  double r_s, pr_s, qrs_s, qt_s; /* a PR of 0 means no P wave */
} HeartBeat;

typedef struct {
  double rate_hz, duration_s, noise_mv;
  double flutter_period_s; /* 0 for none */
  double fibrillation_mv;
  guint n_beats;
  HeartBeat beats[MOST_HEART_BEATS];
} Heart;

/* A recording with what the earlier stages would have found in it. */
typedef struct {
  DplRecording *recording;
  DplMontage montage;
  DplSource source;
  guint n_beats;
  DplBeat beats[MOST_HEART_BEATS];
} Fixture;

static inline Heart
heart_steady (guint n_beats, double rr_s)
{
  Heart heart = { .rate_hz = 500, .duration_s = 1 + n_beats * rr_s, .noise_mv = 0.004, .n_beats = n_beats };

  for (guint i = 0; i < n_beats; i++)
    heart.beats[i] = (HeartBeat){ 0.8 + i * (rr_s + 0.0003), 0.17, 0.096, 0.4 * sqrt (rr_s) };
  return heart;
}

static inline double
heart_get_mark_s (const HeartBeat *beat, DplMark mark)
{
  const double on_s = beat->r_s - beat->qrs_s / 2, p_on_s = beat->pr_s > 0 ? on_s - beat->pr_s : NAN;
  const double marks_s[DPL_N_MARKS] = { p_on_s, p_on_s + heart_p_s, on_s, on_s + beat->qrs_s, on_s + beat->qt_s };

  return marks_s[mark];
}

static inline void
heart_add_wave (DplBlock *xyz, double start_s, double length_s, double x_mv, double y_mv, double z_mv)
{
  const double mv[] = { x_mv, y_mv, z_mv };

  if (isnan (start_s))
    return;

  const DplSpan span =
      dpl_span_intersect (xyz->span, dpl_span_from_times (start_s, start_s + length_s, xyz->rate_hz));
  for (gint64 i = span.start; i < span.end; i++) {
    const double phase = CLAMP (((double) i / xyz->rate_hz - start_s) / length_s, 0, 1);

    for (guint axis = 0; axis < 3; axis++)
      dpl_block_lead (xyz, axis)[i] += (float) (mv[axis] * pow (sin (G_PI * phase), 2));
  }
}

static inline DplBlock *
heart_trace_vector (const Heart *heart, GRand *random)
{
  DplBlock *xyz = dpl_block_new (3, dpl_span_from_times (0, heart->duration_s, heart->rate_hz), heart->rate_hz);

  dpl_block_fill (xyz, 0);
  for (const HeartBeat *beat = heart->beats; beat < heart->beats + heart->n_beats; beat++) {
    const double p_s = heart_get_mark_s (beat, DPL_MARK_P_ON), on_s = heart_get_mark_s (beat, DPL_MARK_QRS_ON);
    const double t_end_s = heart_get_mark_s (beat, DPL_MARK_T_END), st_t_s = beat->qt_s - beat->qrs_s;

    heart_add_wave (xyz, p_s, 0.7 * heart_p_s, 0.06, 0.09, -0.04);
    heart_add_wave (xyz, p_s + 0.3 * heart_p_s, 0.7 * heart_p_s, 0.09, 0.04, 0.04);
    heart_add_wave (xyz, on_s, 0.35 * beat->qrs_s, -0.12, -0.05, -0.25);
    heart_add_wave (xyz, on_s + 0.2 * beat->qrs_s, 0.55 * beat->qrs_s, 1.2, 0.8, 0.2);
    heart_add_wave (xyz, on_s + 0.5 * beat->qrs_s, 0.5 * beat->qrs_s, -0.2, -0.1, 0.6);
    heart_add_wave (xyz, t_end_s - st_t_s, st_t_s, 0.12, 0.06, -0.12);
    heart_add_wave (xyz, t_end_s - 0.6 * st_t_s, 0.6 * st_t_s, 0.22, 0.15, -0.08);
  }
  for (int i = 0; heart->flutter_period_s > 0 && i * heart->flutter_period_s < heart->duration_s; i++) {
    heart_add_wave (xyz, i * heart->flutter_period_s, heart->flutter_period_s, 0, -0.12, 0);
    heart_add_wave (xyz, (i + 0.3) * heart->flutter_period_s, 0.5 * heart->flutter_period_s, 0.02, -0.08, -0.07);
  }
  for (int i = 0; heart->fibrillation_mv > 0 && i < 12 * heart->duration_s; i++) {
    double mv[3];

    for (guint axis = 0; axis < 3; axis++)
      mv[axis] = heart->fibrillation_mv * g_rand_double_range (random, -1, 1);
    heart_add_wave (xyz, (i + g_rand_double (random)) / 12, 0.12, mv[0] / 2, mv[1], mv[2]);
  }
  return xyz;
}

/* The twelve standard leads, in their order. */
static inline DplBlock *
heart_record (const Heart *heart)
{
  static const float dower[8][3] = { { 0.632f, -0.235f, 0.059f },  { 0.235f, 1.066f, -0.132f },
                                     { -0.515f, 0.157f, -0.917f }, { 0.044f, 0.164f, -1.387f },
                                     { 0.882f, 0.098f, -1.277f },  { 1.213f, 0.127f, -0.601f },
                                     { 1.125f, 0.127f, -0.086f },  { 0.831f, 0.076f, 0.230f } };
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (DplBlock) xyz = heart_trace_vector (heart, random);
  DplBlock *leads = dpl_block_new (N_HEART_LEADS, xyz->span, xyz->rate_hz);

  for (gsize i = 0; i < leads->length; i++) {
    float v[8];

    for (guint lead = 0; lead < 8; lead++) {
      v[lead] = (float) (heart->noise_mv * sqrt (3) * g_rand_double_range (random, -1, 1));
      for (guint axis = 0; axis < 3; axis++)
        v[lead] += dower[lead][axis] * dpl_block_lead (xyz, axis)[i];
    }

    const float mv[N_HEART_LEADS] = {
      v[0], v[1], v[1] - v[0], -(v[0] + v[1]) / 2, v[0] - v[1] / 2, v[1] - v[0] / 2, v[2], v[3], v[4],
      v[5], v[6], v[7]
    };
    for (guint lead = 0; lead < N_HEART_LEADS; lead++)
      dpl_block_lead (leads, lead)[i] = mv[lead];
  }
  return leads;
}

/* Takes `leads`, which heart_record() made. The beats are all of group 0, and the signal is not filtered. */
static inline Fixture *
fixture_new (const Heart *heart, DplBlock *leads, DplLeadSet usable)
{
  Fixture *fixture = g_new0 (Fixture, 1);
  const char *names[N_HEART_LEADS];

  for (DplLead lead = 0; lead < N_HEART_LEADS; lead++)
    names[lead] = dpl_lead_get_name (lead);
  fixture->recording = dpl_recording_new_from_block ("analytic", leads, names, NULL);
  g_assert_true (dpl_montage_init (&fixture->montage, fixture->recording, usable, NULL, NULL));
  fixture->source = (DplSource){ .recording = fixture->recording, .montage = &fixture->montage };
  for (; fixture->n_beats < heart->n_beats; fixture->n_beats++) {
    fixture->beats[fixture->n_beats] = dpl_beat_at (heart->beats[fixture->n_beats].r_s);
    fixture->beats[fixture->n_beats].group = 0;
  }
  return fixture;
}

static inline void
fixture_free (Fixture *fixture)
{
  dpl_recording_unref (fixture->recording);
  g_free (fixture);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Fixture, fixture_free)

static inline DplMedianBeat *
fixture_make_median (const Fixture *fixture)
{
  return dpl_median_beat_new (&fixture->source, fixture->beats, fixture->n_beats, 0, NULL, NULL);
}

/* Sets a stretch of a lead to one value. */
static inline void
overwrite (DplBlock *block, guint lead, double start_s, double end_s, float mv)
{
  const DplSpan span = dpl_span_intersect (block->span, dpl_span_from_times (start_s, end_s, block->rate_hz));

  for (gint64 i = span.start; i < span.end; i++)
    dpl_block_lead (block, lead)[i] = mv;
}
