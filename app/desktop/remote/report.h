/* An event's report: its review, the recorder's settings, and all its signal at 25 mm/s. Any thread may call these.
 */
#pragma once

#include "app/desktop/remote/case.h"

#include <cairo.h>

/* In points: what both A4 and Letter hold, in landscape. */
#define DPL_EVENT_REPORT_WIDTH 792.0
#define DPL_EVENT_REPORT_HEIGHT 595.0

guint dpl_event_report_count_pages (const DplCase *item);
void dpl_event_report_paint (const DplCase *item, cairo_t *cr, guint page, guint n_pages);

/* On A4. `job` may be NULL. */
GBytes *dpl_event_report_to_pdf (const DplCase *item, const DplJob *job, GError **error);

/* A FHIR R4 DiagnosticReport, as JSON, that holds the PDF. */
GBytes *dpl_event_report_to_fhir (const DplCase *item, GBytes *pdf);
