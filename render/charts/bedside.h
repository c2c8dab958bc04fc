/* One moment of a recording as a bedside display would show it: sweeping traces, the heart rate and the eigenvalue
 * marker. Its numbers come from the beats before that moment. */
#pragma once

#include "engine/study/trend/trend.h"
#include "render/style.h"

/* How much signal before the moment the display needs. */
#define DPL_BEDSIDE_SWEEP_S 8.0

/* What the display's numbers are. NaN where there is no recent beat to take one from. */
typedef struct {
  double rate_bpm;
  double marker_percent;
  const DplEvent *event; /* the one going on, or NULL */
} DplBedsideReading;

DplBedsideReading dpl_bedside_read (const DplTrend *trend, double now_s);

/* `inputs` holds the montage's inputs over the sweep before `now_s`. */
void dpl_bedside_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplTrend *trend,
                        const DplBlock *inputs, double now_s);
