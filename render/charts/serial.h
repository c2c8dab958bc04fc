/* The median beats of several recordings of one patient, as trends across days. The eigenvalue marker is drawn only
 * for those on the first result's basis. Dates and names are left out unless the style may identify. */
#pragma once

#include "engine/study/result.h"
#include "render/style.h"

void dpl_serial_trend_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplResult *const *results,
                             guint n_results);
double dpl_serial_trend_get_height (const DplStyle *style, double width, const DplResult *const *results,
                                    guint n_results);

/* A row for each recording, in the order drawn. */
void dpl_serial_trend_append_csv (GString *csv, const DplResult *const *results, guint n_results);
