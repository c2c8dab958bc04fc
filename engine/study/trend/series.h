/* The values behind a DplTrend. */
#pragma once

#include "engine/study/trend/trend.h"

/* Fills DPL_N_SERIES rows of result->n_beats values. */
void dpl_series_calculate (const DplResult *result, float *values);
