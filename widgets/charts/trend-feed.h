/* The trend of a model's result, built once for all its views, and off the main thread if it is long. */
#pragma once

#include "engine/study/trend/trend.h"
#include "widgets/canvas.h"

/* NULL with no result, and until the first is built. For a moment it may be that of the result before. */
const DplTrend *dpl_trend_feed_get (DplViewModel *model);

/* Has the canvas painted again whenever a trend is ready. */
void dpl_trend_feed_watch (DplCanvas *canvas);
