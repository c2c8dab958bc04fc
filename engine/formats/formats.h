/* Opening and writing recordings. A format is known by its content, and a source file is never written to. */
#pragma once

#include "engine/base/job.h"
#include "engine/recording/recording.h"

/* What a file does not say. All zero means that nothing is supplied. */
typedef struct {
  double rate_hz;
  const char *unit;  /* "mV", "uV" or "V" */
  const char *names; /* comma-separated, in the file's order */
  guint item;        /* which recording, from 1, of a file that holds many */
} DplOpenOptions;

/* `options` and `job` may be NULL. Messages give the cause and leave naming `path` to the caller. */
DplRecording *dpl_formats_open (const char *path, const DplOpenOptions *options, const DplJob *job, GError **error);

/* The paths (of char *) of the recordings under `folder`, in depth, sorted bytewise. Other files are passed over,
 * and a WFDB record counts once. */
GPtrArray *dpl_formats_search_folder (const char *folder, const DplJob *job, GError **error);

/* How many recordings the file holds: 1, but for an HDF5 array of a whole cohort. */
guint dpl_formats_count_items (const char *path);

typedef struct {
  const guint *channels; /* NULL for all */
  guint n_channels;
  gboolean anonymous;  /* leave out identifying fields */
  GPtrArray *warnings; /* receives what the format could not keep; may be NULL */
} DplWriteOptions;

/* Writes samples and annotations in the format that the extension names, atomically and in blocks. The path "-" is
 * a signal table on standard output. `options` and `job` may be NULL. */
gboolean dpl_formats_write (const DplRecording *recording, const char *path, const DplWriteOptions *options,
                            const DplJob *job, GError **error);
