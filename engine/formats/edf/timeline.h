/* What an EDF+ file's annotation signals say: when each record begins, and the annotations. */
#pragma once

#include "engine/formats/edf/edf.h"
#include "engine/formats/reader.h"

/* A record that does not follow on from the one before, or the first. */
typedef struct {
  gint64 record;
  double start_s; /* from the first record's start */
} DplEdfBreak;

typedef struct {
  GArray *breaks; /* of DplEdfBreak */
  double first_s; /* of the first record, after the header's time */
  double end_s;   /* where the samples end before the last record does; NaN otherwise */
  gboolean minimum_is_gap;
  gint64 n_annotated; /* the first records, whose annotations have been read */
} DplEdfTimeline;

/* Finds the gaps among `n_records` records, by looking at few of them, and reads the first records' annotations
 * into `recording`, whose channels are there already. */
gboolean dpl_edf_timeline_read (DplEdfTimeline *timeline, const DplOpening *opening, const DplEdfHeader *header,
                                gint64 n_records, DplRecording *recording, GError **error);

/* Reads the other records' annotations. */
gboolean dpl_edf_timeline_annotate (const DplEdfTimeline *timeline, const DplInput *input,
                                    const DplEdfHeader *header, gint64 n_records, DplRecording *recording,
                                    GError **error);
void dpl_edf_timeline_clear (DplEdfTimeline *timeline);
