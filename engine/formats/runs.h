/* A recording with discontinuities: runs of stored rows or records, each at its own place in time. */
#pragma once

#include "engine/recording/block.h"

typedef struct {
  gint64 stored; /* its first sample, counted through the file */
  gint64 start;  /* the same sample, counted through the recording's time */
  gint64 length;
} DplRun;

/* Reads `span` of the samples as stored. */
typedef gboolean (*DplStoredFunc) (gconstpointer source, const guint *channels, guint n_channels, DplSpan span,
                                   float *const *rows, GError **error);

/* Reads `span` of the recording's time, with NaN between the runs, which are in order and do not overlap. */
gboolean dpl_runs_read (const GArray *runs, DplStoredFunc read, gconstpointer source, const guint *channels,
                        guint n_channels, DplSpan span, float *const *rows, GError **error);

/* The recording's length: the end of the last run. */
gint64 dpl_runs_get_length (const GArray *runs);
