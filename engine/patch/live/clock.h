/* A unit's clock against the receiver's.
 *
 * Nothing arrives before it was sent, so each sync pulse bounds the offset between the clocks from below, and each
 * sample packet bounds it from above. The estimate is the straight line midway between the tightest bounds of the
 * last two minutes. Jitter drops out; half of any steady difference between the two directions' delays does not. */
#pragma once

#include <glib.h>

#define DPL_CLOCK_BINS 128

typedef struct {
  double unit_s;
  double offset_s; /* the receiver's time less the unit's; NaN if the bin is empty */
} DplClockBound;

typedef enum { DPL_CLOCK_TO_UNIT, DPL_CLOCK_FROM_UNIT } DplClockWay;

typedef struct {
  DplClockBound bounds[2][DPL_CLOCK_BINS]; /* by way: the tightest in each second of the receiver's time */
  gint64 bin;
  double since_s;
  guint n_pulses, n_quick;
  gboolean locked; /* from when the estimate can be relied on */
  double pivot_s, offset_s, slope;
  double slope_error, error_s; /* standard errors: of the slope, and of the offset now */
} DplClock;

void dpl_clock_init (DplClock *clock, double now_s);

/* Notes the two clocks' readings at the two ends of one journey. */
void dpl_clock_observe (DplClock *clock, DplClockWay way, double unit_s, double receiver_s, double now_s);

double dpl_clock_to_unit (const DplClock *clock, double receiver_s);
double dpl_clock_to_receiver (const DplClock *clock, double unit_s);
