/* Which lead goes in which row and column of each layout. */
#pragma once

#include "render/charts/strips-page.h"

/* Fills in the page's cells, but not their places. Returns the layout used: stacked, if the recording lacks the
 * leads of the one asked for. */
DplLayout dpl_strips_choose_cells (DplStripsPage *page, const DplResult *result);

/* Adds a row with one of the usual rhythm leads that has none yet. */
void dpl_strips_add_rhythm_row (DplStripsPage *page);
