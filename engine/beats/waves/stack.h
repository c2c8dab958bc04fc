/* Stacking aligned beats into one: sample by sample, the mean of the middle half of their values. */
#pragma once

#include "engine/beats/waves/median.h"
#include "engine/beats/waves/members.h"

/* The median of `members` (not empty), with its time counted from their R. It is NaN where fewer than half as many
 * were recorded as at the R itself. `scatter` is set for each lead. */
DplBlock *dpl_stack_take_median (const GArray *members, DplScatter scatter[DPL_MAX_LEADS]);
