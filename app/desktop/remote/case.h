/* An event with all that is shown and reported of it. Immutable and reference counted, so any thread may read it;
 * but only the main thread lets go of one. */
#pragma once

#include "app/telemetry/common/record.h"
#include "app/telemetry/common/review.h"
#include "engine/study/result.h"

typedef struct {
  JsonObject *event; /* as the centre gives it, with its comments */
  GBytes *bytes;
  DplRecord *record;
  DplResult *result; /* NULL if there is no signal */
} DplCase;

/* Decodes and analyses the record, with the limits that its recorder had. `previous`, which may be NULL, gives its
 * result if it has the same record. */
DplCase *dpl_case_new (JsonObject *event, GBytes *bytes, const DplCase *previous, const DplJob *job,
                       GError **error);
DplCase *dpl_case_ref (DplCase *item);
void dpl_case_unref (DplCase *item);

/* "Name (identifier) · born 1958-03-21 · 2026-03-01 09:15:02", translated. */
char *dpl_case_describe (const DplCase *item);

/* "Pause or asystole, by NAME, 2026-03-01 10:02:11" or "Not reviewed". */
char *dpl_case_describe_review (const DplCase *item);

/* "Author, time". */
char *dpl_describe_note (JsonObject *note);

/* "400 ms". */
char *dpl_describe_setting (DplRecorderSetting setting, double value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplCase, dpl_case_unref)
