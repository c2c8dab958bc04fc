/* Where a lead holds one value. That is a stuck amplifier or a lost electrode, unless it is the line between a
 * signal generator's pulses. */
#pragma once

#include <glib.h>

/* Raises the states (of DplCellState) of such cells to DPL_CELL_CONSTANT. */
void dpl_constant_mark (const float *mv, gsize n_cells, guint8 *states);
