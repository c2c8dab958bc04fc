/* What the charts share: axes, legends, markers and captions. */
#pragma once

#include "render/text.h"

/* Tick labels and captions, as a share of the font size. */
#define DPL_SMALL_TEXT 0.88

/* Time, from the left edge of `rect` to its right. */
typedef struct {
  DplRect rect;
  DplPeriod period;
} DplTimeAxis;

static inline double
dpl_time_axis_get_x (const DplTimeAxis *axis, double time_s)
{
  return axis->rect.x +
         axis->rect.width * (time_s - axis->period.start_s) / (axis->period.end_s - axis->period.start_s);
}

static inline double
dpl_time_axis_get_time_s (const DplTimeAxis *axis, double x)
{
  return axis->period.start_s + (axis->period.end_s - axis->period.start_s) * (x - axis->rect.x) / axis->rect.width;
}
