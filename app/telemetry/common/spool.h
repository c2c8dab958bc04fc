/* A bounded queue of records on disk, a file each. What it has accepted survives a crash or a power cut. */
#pragma once

#include "app/telemetry/common/record.h"

typedef struct DplSpool DplSpool;

/* Makes `folder` if need be, and takes up what an earlier run left there. */
DplSpool *dpl_spool_open (const char *folder, guint64 capacity_bytes, GError **error);
void dpl_spool_free (DplSpool *spool);

/* Returns once the record is on disk, or was already. Fails with G_IO_ERROR_NO_SPACE when the spool is full; its
 * last tenth is kept for manual events and alarms. */
gboolean dpl_spool_add (DplSpool *spool, const DplRecord *record, GError **error);

gboolean dpl_spool_contains (const DplSpool *spool, const DplUid *uid);

/* The record to send `index` places from now: by priority, then the oldest. NULL past the last. A file that proves
 * damaged is set aside. */
DplRecord *dpl_spool_read (DplSpool *spool, guint index);

void dpl_spool_remove (DplSpool *spool, const DplUid *uid);

/* Takes a record out of the queue, and keeps its file with ".aside" after its name. */
void dpl_spool_set_aside (DplSpool *spool, const DplUid *uid);

guint dpl_spool_count (const DplSpool *spool);
double dpl_spool_get_fill_percent (const DplSpool *spool);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplSpool, dpl_spool_free)
