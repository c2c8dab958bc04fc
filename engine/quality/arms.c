#include "engine/quality/arms.h"

enum { LEAD_I, LEAD_AVF, LEAD_V6, N_VIEWS };

/* Sums over one wave, with each lead measured from the line between the wave's ends. */
typedef struct {
  double area_i, energy[N_VIEWS], i_by_v6;
  int n;
} Wave;

static Wave
sum_wave (const DplBlock *leads, double start_s, double end_s)
{
  static const double step_s = 0.004;
  Wave wave = { .n = start_s < end_s ? (int) ceil ((end_s - start_s) / step_s) : 0 };

  for (int i = 0; i < wave.n; i++) {
    const double part = (i + 0.5) / wave.n;
    double mv[N_VIEWS];

    for (guint lead = 0; lead < N_VIEWS; lead++) {
      mv[lead] = dpl_block_value_at (leads, lead, start_s + part * (end_s - start_s)) -
                 (1 - part) * dpl_block_value_at (leads, lead, start_s) -
                 part * dpl_block_value_at (leads, lead, end_s);
      mv[lead] = isnan (mv[lead]) ? 0 : mv[lead];
      wave.energy[lead] += mv[lead] * mv[lead];
    }
    wave.area_i += mv[LEAD_I];
    wave.i_by_v6 += mv[LEAD_I] * mv[LEAD_V6];
  }
  return wave;
}

/* From -1 to 1: how far the wave points to the left, in the frontal plane. */
static double
find_leftward (const Wave *wave)
{
  const double size = sqrt (wave->n * (wave->energy[LEAD_I] + wave->energy[LEAD_AVF]));

  return size > 0 ? wave->area_i / size : 0;
}

/* From -1 to 1: how far lead I follows V6, which looks at the heart from the same side. */
static double
find_agreement (const Wave *wave)
{
  const double size = sqrt (wave->energy[LEAD_I] * wave->energy[LEAD_V6]);

  return size > 0 ? wave->i_by_v6 / size : 0;
}

static gboolean
is_recorded (const DplMontage *montage, DplLead lead)
{
  return montage->traces[lead].present && montage->traces[lead].origin != DPL_ORIGIN_ESTIMATED;
}

gboolean
dpl_arms_look_swapped (const DplMontage *montage, const DplMedianBeat *median, gboolean conducted)
{
  static const guint traces[N_VIEWS] = { DPL_LEAD_I, DPL_LEAD_AVF, DPL_LEAD_V6 };
  /* Without V6 there is less evidence to be had. Dextrocardia turns V6 over too, which counts against a swap. */
  const gboolean by_v6 = conducted && is_recorded (montage, DPL_LEAD_V6);
  const double least_evidence = by_v6 ? 1 : 0.6;

  if (!is_recorded (montage, DPL_LEAD_I) || !is_recorded (montage, DPL_LEAD_AVF))
    return FALSE;

  g_autoptr (DplBlock) leads = dpl_montage_apply (montage, median->inputs, traces, N_VIEWS);
  const double *marks_s = median->marks_s;
  const Wave p = sum_wave (leads, marks_s[DPL_MARK_P_ON], marks_s[DPL_MARK_P_OFF]);
  const Wave qrs = sum_wave (leads, marks_s[DPL_MARK_QRS_ON], marks_s[DPL_MARK_QRS_OFF]);
  const Wave t = sum_wave (leads, marks_s[DPL_MARK_QRS_OFF], marks_s[DPL_MARK_T_END]);
  double normal = 2 * find_leftward (&p);

  if (conducted)
    normal += find_leftward (&qrs);
  if (by_v6)
    normal += find_agreement (&qrs) + find_agreement (&t) / 2;
  return normal < -least_evidence;
}
