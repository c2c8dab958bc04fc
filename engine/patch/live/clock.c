#include "engine/patch/live/clock.h"

#include <math.h>

#define MOST_SLOPE 2e-3
#define SLOPE_HALVINGS 18
/* Over less time than this, a slope says more of the jitter than of the clocks, and is drawn towards 0. */
#define SLOPE_FROM_S 10.0
/* With bounds this close, two units are within 1 ms of each other whatever the delays. */
#define LOCKED_WIDTH_S 0.0005
/* A slow link's bounds never come that close, and have settled by now. */
#define LOCKED_AFTER_S 20.0
#define FEWEST_PULSES 5

void
dpl_clock_init (DplClock *clock, double now_s)
{
  *clock = (DplClock){ .bin = (gint64) now_s, .since_s = now_s, .offset_s = NAN };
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
is_tighter (const DplClock *clock, DplClockWay way, const DplClockBound *bound, const DplClockBound *than, double slope)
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

/* The slope of the bounds' convex hull at the pivot. */
static double
find_slope (const DplClock *clock, DplClockWay way)
{
  double slope = 0, step = MOST_SLOPE / 2;

  for (guint i = 0; i < SLOPE_HALVINGS; i++, step /= 2)
    slope += (find_tightest (clock, way, slope)->unit_s > clock->pivot_s) == (way == DPL_CLOCK_TO_UNIT) ? step : -step;
  return slope;
}

static void
start_bin (DplClock *clock, double unit_s, double now_s)
{
  const double span_s = fmin (now_s - clock->since_s, DPL_CLOCK_BINS);

  for (guint i = 0; clock->bin < (gint64) now_s && i < DPL_CLOCK_BINS; i++) {
    clock->bin++;
    clock->bounds[0][clock->bin % DPL_CLOCK_BINS].offset_s = clock->bounds[1][clock->bin % DPL_CLOCK_BINS].offset_s = NAN;
  }
  clock->bin = (gint64) now_s;
  clock->pivot_s = unit_s - span_s / 2;
  clock->slope = (find_slope (clock, DPL_CLOCK_TO_UNIT) + find_slope (clock, DPL_CLOCK_FROM_UNIT)) / 2 / (1 + pow (SLOPE_FROM_S / span_s, 4));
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

  const double low = get_level (clock, find_tightest (clock, DPL_CLOCK_TO_UNIT, clock->slope), clock->slope);
  const double high = get_level (clock, find_tightest (clock, DPL_CLOCK_FROM_UNIT, clock->slope), clock->slope);
  clock->offset_s = (low + high) / 2;
  clock->locked = isfinite (clock->offset_s) && clock->n_pulses >= FEWEST_PULSES &&
                  (clock->locked || high - low <= LOCKED_WIDTH_S || now_s - clock->since_s >= LOCKED_AFTER_S);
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
