/* The most recent signal and its beats, in a file of fixed size that outlives the program. Samples are numbered
 * from 1970, so a number is also a time. */
#pragma once

#include "app/telemetry/common/record.h"

typedef struct DplRing DplRing;

/* A file of another rate or length is started afresh. All its disk space is claimed now. */
DplRing *dpl_ring_open (const char *path, double rate_hz, double duration_s, GError **error);
void dpl_ring_free (DplRing *ring);

/* The samples that it holds. */
DplSpan dpl_ring_get_span (const DplRing *ring);

/* Leaves a gap up to `index`, if that is ahead. */
void dpl_ring_skip_to (DplRing *ring, gint64 index);

void dpl_ring_push (DplRing *ring, gint16 sample);
void dpl_ring_mark_beat (DplRing *ring, gint64 index);

/* DPL_SAMPLE_GAP outside what it holds. */
gint16 dpl_ring_get (const DplRing *ring, gint64 index);

/* Narrows the record's span to what is held, and gives it those samples and beats. */
void dpl_ring_cut (const DplRing *ring, DplRecord *record);

/* Returns once all is on disk. */
void dpl_ring_flush (DplRing *ring);
