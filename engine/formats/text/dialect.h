/* Telling a table's separator and decimal mark from its lines. */
#pragma once

#include "engine/formats/text/cells.h"

/* `lines` are of char *. Sets `n_columns` to the usual number of cells in a row of numbers, or 0 if there is none.
 */
DplDialect dpl_dialect_detect (const GPtrArray *lines, guint *n_columns);
