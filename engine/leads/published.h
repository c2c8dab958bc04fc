/* The published matrices between the eight independent leads and X, Y, Z. */
#pragma once

#include "engine/leads/matrix.h"

/* "kors" (Kors et al. 1990), "inverse-dower" (Edenbrandt and Pahlm 1988) or "dower" (Dower et al. 1980). Returns
 * FALSE for any other name. */
gboolean dpl_published_find (const char *name, DplLeadMatrix *matrix);
