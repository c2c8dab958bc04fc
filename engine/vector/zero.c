#include "engine/vector/zero.h"

#include "engine/base/simd.h"

/* A cubic across a longer stretch with no zero point would swing far from both ends. */
#define LONGEST_CURVE_S 3.0
/* A beat's own zero starts this long before its zero point, ahead of the P wave, or this share of a short interval.
 */
#define STEP_LEAD_S 0.25
#define STEP_LEAD_SHARE 0.35
#define AVERAGE_REACH (DPL_ZERO_REACH - 1)

DplZeroPoints *
dpl_zero_points_new (guint n_leads)
{
  DplZeroPoints *points = g_new (DplZeroPoints, 1);

  *points = (DplZeroPoints){ n_leads, g_array_new (FALSE, FALSE, sizeof (double)),
                             g_array_new (FALSE, FALSE, sizeof (float)) };
  return points;
}

void
dpl_zero_points_free (DplZeroPoints *points)
{
  g_array_unref (points->times_s);
  g_array_unref (points->mv);
  g_free (points);
}

static double
get_time_s (const DplZeroPoints *points, gssize index)
{
  return g_array_index (points->times_s, double, index);
}

static double
get_mv (const DplZeroPoints *points, gssize index, guint lead)
{
  return g_array_index (points->mv, float, (gsize) index * points->n_leads + lead);
}

void
dpl_zero_points_add (DplZeroPoints *points, double time_s, const float *mv)
{
  if (points->times_s->len > 0 && time_s <= get_time_s (points, (gssize) points->times_s->len - 1))
    return;
  g_array_append_val (points->times_s, time_s);
  g_array_append_vals (points->mv, mv, points->n_leads);
}

/* The slope at a point, in mV/s: that of the parabola through it and its neighbours. */
static double
get_slope (const DplZeroPoints *points, gssize index, guint lead)
{
  const gssize before = MAX (index - 1, 0), after = MIN (index + 1, (gssize) points->times_s->len - 1);
  const double before_s = get_time_s (points, index) - get_time_s (points, before);
  const double after_s = get_time_s (points, after) - get_time_s (points, index);

  if (before == index || after == index)
    return (get_mv (points, after, lead) - get_mv (points, before, lead)) / (before_s + after_s);
  return ((get_mv (points, index, lead) - get_mv (points, before, lead)) * after_s / before_s +
          (get_mv (points, after, lead) - get_mv (points, index, lead)) * before_s / after_s) /
         (before_s + after_s);
}

/* The zero over the piece that begins at point `index`, as a cubic in the time since that point. */
static void
get_cubic (const DplZeroPoints *points, DplSubtraction how, gssize index, guint lead, double cubic[4])
{
  const gssize last = (gssize) points->times_s->len - 1, point = MAX (index, 0);

  cubic[0] = get_mv (points, point, lead);
  cubic[1] = cubic[2] = cubic[3] = 0;
  if (how == DPL_SUBTRACT_AVERAGE) {
    const gssize from = MAX (point - AVERAGE_REACH, 0), to = MIN (point + AVERAGE_REACH, last);

    cubic[0] = 0;
    for (gssize i = from; i <= to; i++)
      cubic[0] += get_mv (points, i, lead) / (double) (to - from + 1);
  } else if (how != DPL_SUBTRACT_BEAT && index >= 0 && index < last) {
    const double length_s = get_time_s (points, index + 1) - get_time_s (points, index);
    const double chord = (get_mv (points, index + 1, lead) - cubic[0]) / length_s;
    const gboolean curved = how == DPL_SUBTRACT_SPLINE && length_s <= LONGEST_CURVE_S;
    const double leaving = curved ? get_slope (points, index, lead) : chord;
    const double arriving = curved ? get_slope (points, index + 1, lead) : chord;

    cubic[1] = leaving;
    cubic[2] = (3 * chord - 2 * leaving - arriving) / length_s;
    cubic[3] = (leaving + arriving - 2 * chord) / (length_s * length_s);
  }
}

/* The first sample of the piece that begins at point `index`. */
static gint64
get_piece_start (const DplZeroPoints *points, DplSubtraction how, gssize index, double rate_hz)
{
  double time_s = get_time_s (points, index);

  if (index > 0 && (how == DPL_SUBTRACT_BEAT || how == DPL_SUBTRACT_AVERAGE))
    time_s -= fmin (STEP_LEAD_S, STEP_LEAD_SHARE * (time_s - get_time_s (points, index - 1)));
  return (gint64) ceil (time_s * rate_hz);
}

/* `mv` starts `skipped` samples into a piece that starts at `start_s`. Counting from there, a sample's value does
 * not depend on where the block begins. */
DPL_KERNEL (subtract_cubic,
            (float *mv, int length, gint64 skipped, const double cubic[4], double start_s, double rate_hz),
            (mv, length, skipped, cubic, start_s, rate_hz))
{
  const float a = (float) cubic[0], b = (float) cubic[1], c = (float) cubic[2], d = (float) cubic[3];
  const float start = (float) start_s, step = (float) (1 / rate_hz);
  const int first = (int) CLAMP (skipped, 0, G_MAXINT - length - DPL_LANES);
  int i = 0;

  for (DplVecMask at = first + (DplVecMask){ 0, 1, 2, 3, 4, 5, 6, 7 }; i + DPL_LANES <= length;
       i += DPL_LANES, at += DPL_LANES) {
    const DplVec t = start + __builtin_convertvector(at, DplVec) * step;

    dpl_vec_store (mv + i, dpl_vec_load (mv + i) - (a + t * (b + t * (c + t * d))));
  }
  for (; i < length; i++) {
    const float t = start + (float) (first + i) * step;

    mv[i] -= a + t * (b + t * (c + t * d));
  }
}

void
dpl_zero_points_subtract (const DplZeroPoints *points, DplSubtraction how, DplBlock *block)
{
  const gssize n = (gssize) points->times_s->len;
  gssize next = 0;

  g_return_if_fail (block->n_leads == points->n_leads);

  for (gssize high = n; next < high;) {
    const gssize middle = (next + high) / 2;

    if (get_piece_start (points, how, middle, block->rate_hz) <= block->span.start)
      next = middle + 1;
    else
      high = middle;
  }
  for (gint64 start = block->span.start; n > 0 && start < block->span.end; next++) {
    const gint64 end =
        next < n ? MIN (get_piece_start (points, how, next, block->rate_hz), block->span.end) : block->span.end;
    const gint64 piece_start = get_piece_start (points, how, MAX (next - 1, 0), block->rate_hz);
    const double since_s = (double) piece_start / block->rate_hz - get_time_s (points, MAX (next - 1, 0));

    for (guint lead = 0; lead < block->n_leads; lead++) {
      double cubic[4];

      get_cubic (points, how, next - 1, lead, cubic);
      subtract_cubic (dpl_block_lead (block, lead) + (start - block->span.start), (int) (end - start),
                      start - piece_start, cubic, since_s, block->rate_hz);
    }
    start = end;
  }
}
