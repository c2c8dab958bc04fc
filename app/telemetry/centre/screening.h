/* Runs each event through the full engine, one at a time off the main thread, and asks the recorder for more signal
 * where the event does not show the whole episode. Screening only adds to an event: it never hides one. */
#pragma once

#include "app/telemetry/centre/centre.h"

/* Starts on what an earlier run left. */
DplScreener *dpl_screener_new (DplCentre *centre);

/* There may be more to screen, after the present transaction. `screener` may be NULL. */
void dpl_screener_wake (DplScreener *screener);

void dpl_screener_free (DplScreener *screener);
