#include "engine/patch/live/clock.h"

#include <math.h>

/* Crystals are seldom further apart than this. */
#define USUAL_SLOPE 100e-6
#define MOST_SLOPE 2e-3
#define LEAST_SLOPE_ERROR 1e-6
/* Slopes are tried at this many steps to each side of the last estimate, which reach five standard errors. */
#define SLOPE_STEPS 15
#define SLOPE_REACH 5.0
/* Finer than any time stamp is good for. */
#define LEAST_SCATTER_S 20e-6

/* A unit is aligned when its standard error is this small, which keeps two of them within 1 ms. */
#define LOCKED_ERROR_S 0.00015
/* Over this much time the error is itself a rough guess, and counts double. */
#define DOUBT_S 6.0
/* Or at once, if most round trips are this quick: no error can then be over half of it. */
#define QUICK_S 0.0005
#define FEWEST_PULSES 5
/* The estimate is little better for waiting any longer. */
#define LOCKED_AFTER_S 40.0

void
dpl_clock_init (DplClock *clock, double now_s)
{
  *clock = (DplClock){
    .bin = (gint64) now_s, .since_s = now_s, .offset_s = NAN, .slope_error = USUAL_SLOPE, .error_s = INFINITY
  };
  for (guint i = 0; i < DPL_CLOCK_BINS; i++)
    clock->bounds[0][i].offset_s = clock->bounds[1][i].offset_s = NAN;
}

/* Where a line of the clock's pivot and this slope is, if it passes through the bound. */
static double
get_level (const DplClock *clock, const DplClockBound *bound, double slope)
{
  return bound->offset_s - slope * (bound->unit_s - clock->pivot_s);
}

static gboolean
is_tighter (const DplClock *clock, DplClockWay way, const DplClockBound *bound, const DplClockBound *than,
            double slope)
{
  const double rise = get_level (clock, bound, slope) - get_level (clock, than, slope);

  return isnan (than->offset_s) || (way == DPL_CLOCK_TO_UNIT ? rise > 0 : rise < 0);
}

static const DplClockBound *
find_tightest (const DplClock *clock, DplClockWay way, double slope)
{
  const DplClockBound *tightest = clock->bounds[way];

  for (guint i = 1; i < DPL_CLOCK_BINS; i++)
    if (is_tighter (clock, way, &clock->bounds[way][i], tightest, slope))
      tightest = &clock->bounds[way][i];
  return tightest;
}

static double
find_level (const DplClock *clock, DplClockWay way, double slope)
{
  return get_level (clock, find_tightest (clock, way, slope), slope);
}

/* How far one way's tightest bound is expected to lie from the true line: the bins' mean distance from it, over
 * their number. */
static double
measure_slack_s (const DplClock *clock)
{
  double sum_s = 0, n = 0;

  for (DplClockWay way = 0; way < 2; way++) {
    const double level = find_level (clock, way, clock->slope);

    for (const DplClockBound *bound = clock->bounds[way]; bound < clock->bounds[way] + DPL_CLOCK_BINS; bound++)
      if (!isnan (bound->offset_s)) {
        sum_s += fabs (get_level (clock, bound, clock->slope) - level);
        n++;
      }
  }
  return n >= 6 ? fmax (sum_s / (n - 2), LEAST_SCATTER_S) / (n / 2) : NAN;
}

/* A slope is the likelier, the wider the lane that it leaves between the two ways' bounds. */
static void
estimate_slope (DplClock *clock, double span_s)
{
  const double slack_s = measure_slack_s (clock), step = SLOPE_REACH * clock->slope_error / SLOPE_STEPS;
  double logs[2 * SLOPE_STEPS + 1], most = -INFINITY, total = 0, mean = 0, square = 0;

  for (int i = -SLOPE_STEPS; i <= SLOPE_STEPS; i++) {
    const double slope = clock->slope + i * step;

    logs[i + SLOPE_STEPS] =
        (find_level (clock, DPL_CLOCK_FROM_UNIT, slope) - find_level (clock, DPL_CLOCK_TO_UNIT, slope)) / slack_s -
        pow (slope / USUAL_SLOPE, 2) / 2;
    most = fmax (most, logs[i + SLOPE_STEPS]);
  }
  for (int i = -SLOPE_STEPS; i <= SLOPE_STEPS; i++) {
    const double weight = exp (logs[i + SLOPE_STEPS] - most);

    total += weight;
    mean += weight * i * step;
    square += weight * pow (i * step, 2);
  }
  if (!isfinite (mean / total))
    return;
  mean /= total;
  clock->slope = CLAMP (clock->slope + mean, -MOST_SLOPE, MOST_SLOPE);

  /* An estimate that has moved far may have further to go. */
  const double error = sqrt (fmax (square / total - mean * mean, 0));
  clock->slope_error = CLAMP (fmax (fmax (error, step), fabs (mean) / 2), LEAST_SLOPE_ERROR, USUAL_SLOPE);
  clock->error_s = hypot (slack_s / G_SQRT2, error * span_s / 2) * (1 + DOUBT_S / span_s);
}

static void
start_bin (DplClock *clock, double unit_s, double now_s)
{
  const double span_s = fmin (now_s - clock->since_s, DPL_CLOCK_BINS);

  for (guint i = 0; clock->bin < (gint64) now_s && i < DPL_CLOCK_BINS; i++) {
    clock->bin++;
    clock->bounds[0][clock->bin % DPL_CLOCK_BINS].offset_s =
        clock->bounds[1][clock->bin % DPL_CLOCK_BINS].offset_s = NAN;
  }
  clock->bin = (gint64) now_s;
  clock->pivot_s = unit_s - span_s / 2;
  estimate_slope (clock, span_s);
}

void
dpl_clock_observe (DplClock *clock, DplClockWay way, double unit_s, double receiver_s, double now_s)
{
  const DplClockBound bound = { unit_s, receiver_s - unit_s };

  if ((gint64) now_s > clock->bin)
    start_bin (clock, unit_s, now_s);
  clock->n_pulses += way == DPL_CLOCK_TO_UNIT;

  DplClockBound *bin = &clock->bounds[way][clock->bin % DPL_CLOCK_BINS];
  if (is_tighter (clock, way, &bound, bin, clock->slope))
    *bin = bound;
  else if (clock->locked)
    return;

  const double low = find_level (clock, DPL_CLOCK_TO_UNIT, clock->slope),
               high = find_level (clock, DPL_CLOCK_FROM_UNIT, clock->slope);
  const double age_s = now_s - clock->since_s;
  clock->n_quick += way == DPL_CLOCK_TO_UNIT && high - get_level (clock, &bound, clock->slope) <= QUICK_S;

  const gboolean quick = clock->n_quick >= FEWEST_PULSES && 2 * clock->n_quick > clock->n_pulses;
  clock->offset_s = (low + high) / 2;
  clock->locked = isfinite (clock->offset_s) && clock->n_pulses >= FEWEST_PULSES &&
                  (clock->locked || quick || clock->error_s <= LOCKED_ERROR_S || age_s >= LOCKED_AFTER_S);
}

double
dpl_clock_to_unit (const DplClock *clock, double receiver_s)
{
  return clock->pivot_s + (receiver_s - clock->offset_s - clock->pivot_s) / (1 + clock->slope);
}

double
dpl_clock_to_receiver (const DplClock *clock, double unit_s)
{
  return unit_s + clock->offset_s + clock->slope * (unit_s - clock->pivot_s);
}
