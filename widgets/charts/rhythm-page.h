/* The tachogram, the Holter summary, the shape groups, and the events with their strips.
 *
 * It chooses the median beat's group through the action "win.median-group" (int32). */
#pragma once

#include "widgets/view-model.h"

#define DPL_TYPE_RHYTHM_PAGE (dpl_rhythm_page_get_type ())
G_DECLARE_FINAL_TYPE (DplRhythmPage, dpl_rhythm_page, DPL, RHYTHM_PAGE, GtkBox)

GtkWidget *dpl_rhythm_page_new (DplViewModel *model);
