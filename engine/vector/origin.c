#include "engine/vector/origin.h"

/* With no P wave the search starts this long before the QRS, about where a P peak would be. */
#define NO_P_SPAN_S 0.08
/* Stands in for a QRS onset that was not found. */
#define USUAL_ONSET_TO_R_S 0.05
/* The T-P zero is sought in this much before the P wave, which keeps it clear of a U wave. */
#define TP_SPAN_S 0.1

/* The sample of `span` that is farthest from `point`. */
static gint64
find_farthest (const DplBlock *signal, DplSpan span, const double *point_mv)
{
  const DplSpan inside = dpl_span_intersect (span, signal->span);
  gint64 farthest = inside.start;
  double greatest = -1;

  for (gint64 sample = inside.start; sample < inside.end; sample++) {
    double square = 0;

    for (guint lead = 0; lead < signal->n_leads; lead++) {
      const double difference = dpl_block_lead (signal, lead)[sample - signal->span.start] - point_mv[lead];

      square += difference * difference;
    }
    if (square > greatest) {
      greatest = square;
      farthest = sample;
    }
  }
  return farthest;
}

/* The peak of the wave between two times, measured from where the wave starts. */
static gint64
find_peak (const DplBlock *signal, double start_s, double end_s)
{
  double start_mv[DPL_MAX_LEADS];

  for (guint lead = 0; lead < signal->n_leads; lead++)
    start_mv[lead] = dpl_block_value_at (signal, lead, start_s);
  return find_farthest (signal, dpl_span_from_times (start_s, end_s, signal->rate_hz), start_mv);
}

static void
take_zero (const DplBlock *inputs, const DplRest *rest, const DplRestSearch *search, DplBeatOrigin *origin)
{
  DplRest same;

  if (!dpl_rest_find (inputs, rest->span, search, &same))
    return;
  origin->zero_s = (double) (rest->span.start + rest->span.end - 1) / 2 / inputs->rate_hz;
  for (guint input = 0; input < inputs->n_leads; input++)
    origin->zero_mv[input] = (float) same.centre_mv[input];
}

/* The patent's search, from the P peak to the R peak, says whether there is a true rest. Its window can sit on the
 * P wave's plateau or on a notch of the QRS, and is then sought again within the PQ segment. */
static gboolean
find_rest (const DplBlock *signal, const DplBeat *beat, double qrs_on_s, const DplOriginSearch *how, DplRest *rest,
           DplBeatOrigin *origin)
{
  const double rate_hz = signal->rate_hz, p_on_s = beat->marks_s[DPL_MARK_P_ON],
               p_off_s = beat->marks_s[DPL_MARK_P_OFF];
  const gboolean has_p = p_on_s < p_off_s;
  const gint64 r_peak = find_peak (signal, qrs_on_s, fmax (beat->marks_s[DPL_MARK_QRS_OFF], beat->r_s));
  const gint64 window = llround (how->search.window_s * rate_hz), onset = llround (qrs_on_s * rate_hz);
  const gint64 wave_start =
      has_p ? find_peak (signal, p_on_s, p_off_s) : llround ((qrs_on_s - NO_P_SPAN_S) * rate_hz);
  const gint64 start = MIN (wave_start, onset - window);
  gint64 z;

  if (!dpl_rest_find (signal, (DplSpan){ start, r_peak + 1 }, &how->search, rest))
    return FALSE;

  const DplSpan pq = { has_p ? MIN (llround (p_off_s * rate_hz) - window / 2, onset - window) : start,
                       onset + window / 4 + 1 };
  const double median_spread_mv = rest->median_spread_mv;
  if (!how->from_p_peak && (rest->span.start < pq.start || rest->span.end > pq.end) &&
      !dpl_rest_find (signal, pq, &how->search, rest))
    return FALSE;
  rest->median_spread_mv = median_spread_mv;

  origin->true_rest = dpl_rest_is_true (rest);
  origin->ball.period = (DplPeriod){ (double) rest->span.start / rate_hz, (double) (rest->span.end - 1) / rate_hz };
  origin->ball.spread_mv = rest->spread_mv;
  origin->ball.epsilon_mv = dpl_rest_get_epsilon_mv (rest);
  if (dpl_rest_find_z (signal, rest, origin->ball.epsilon_mv, r_peak, &z))
    origin->ball.z_s = (double) z / rate_hz;
  return TRUE;
}

void
dpl_beat_origin_find (const DplMontage *montage, const DplBlock *inputs, const DplBeat *beat,
                      double earlier_t_end_s, const DplOriginSearch *how, DplBeatOrigin *origin)
{
  static const guint xyz[] = { DPL_LEAD_X, DPL_LEAD_Y, DPL_LEAD_Z };
  const double *marks_s = beat->marks_s;
  const double qrs_on_s =
      isnan (marks_s[DPL_MARK_QRS_ON]) ? beat->r_s - USUAL_ONSET_TO_R_S : marks_s[DPL_MARK_QRS_ON];
  const double first_s = isnan (marks_s[DPL_MARK_P_ON]) ? qrs_on_s - NO_P_SPAN_S : marks_s[DPL_MARK_P_ON];
  const double before_s = how->search.window_s + (how->method == DPL_ZERO_TP ? TP_SPAN_S : 0);
  const DplSpan span =
      dpl_span_from_times (first_s - before_s, fmax (marks_s[DPL_MARK_QRS_OFF], beat->r_s), inputs->rate_hz);
  g_autoptr (DplBlock) near = dpl_block_slice (inputs, span);
  g_autoptr (DplBlock) vector =
      dpl_montage_has (montage, DPL_LEADS_XYZ) ? dpl_montage_apply (montage, near, xyz, 3) : NULL;
  const DplBlock *signal = vector != NULL ? vector : near;
  DplRest rest;

  *origin = (DplBeatOrigin){ { { NAN, NAN }, { NAN, NAN, NAN }, NAN, NAN, NAN }, FALSE, NAN };
  for (guint input = 0; input < inputs->n_leads; input++)
    origin->zero_mv[input] = NAN;

  gboolean found = find_rest (signal, beat, qrs_on_s, how, &rest, origin);
  if (how->method == DPL_ZERO_TP)
    found = dpl_rest_find (
        signal, dpl_span_from_times (fmax (first_s - before_s, earlier_t_end_s), first_s, signal->rate_hz),
        &how->search, &rest);
  if (found)
    take_zero (near, &rest, &how->search, origin);
}
