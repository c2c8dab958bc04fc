/* Each estimated lead over the measured one, with r and RMS error.
 *
 * Properties: "sources" (an unsigned integer, the DplLeadSet to estimate from) and "median" (a boolean: the median
 * beat, or else the part in view). */
#pragma once

#include "render/charts/comparison.h"
#include "widgets/view-model.h"

#define DPL_TYPE_COMPARISON_PAGE (dpl_comparison_page_get_type ())
G_DECLARE_FINAL_TYPE (DplComparisonPage, dpl_comparison_page, DPL, COMPARISON_PAGE, GtkBox)

GtkWidget *dpl_comparison_page_new (DplViewModel *model);
