/* The patient's live signal, over what the recorder's detector makes of it: its input, thresholds, blanking windows
 * and beats. */
#pragma once

#include "app/telemetry/common/live.h"
#include "widgets/canvas.h"

#define DPL_TYPE_SCOPE (dpl_scope_get_type ())
G_DECLARE_FINAL_TYPE (DplScope, dpl_scope, DPL, SCOPE, DplCanvas)

GtkWidget *dpl_scope_new (void);
void dpl_scope_add (DplScope *self, const DplLivePiece *piece);

/* Wipes the signal, so that an old one is never taken for live, and says why there is none. */
void dpl_scope_clear (DplScope *self, const char *notice);

gboolean dpl_scope_has_signal (DplScope *self);
