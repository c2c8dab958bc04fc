/* The sample-by-sample median of aligned beats. */
#pragma once

#include "engine/beats/waves/members.h"

/* The median of `members` (not empty), with its time counted from their R. It is NaN where fewer than half as many
 * were recorded as at the R itself. `noise_mv` receives, for each lead, the SD of the beats about it. */
DplBlock *dpl_stack_take_median (const GArray *members, double noise_mv[DPL_MAX_LEADS]);
