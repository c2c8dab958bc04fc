/* What a format's writer is given, and the writers behind the table in write.c. */
#pragma once

#include "engine/base/atomic-file.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/formats/describe.h"
#include "engine/formats/formats.h"

#include <stdio.h>

typedef struct {
  const DplRecording *recording;
  const guint *channels;
  guint n_channels;
  const char *path;
  gboolean anonymous;
  DplPatient patient; /* borrowed; only age and sex if anonymous */
  GPtrArray *warnings;
  const DplJob *job;
  double rate_hz; /* for a format of one rate: the channels' own if they agree, else the recording's */
  gint64 length;  /* at that rate */
} DplWriting;

typedef gboolean DplWriter (const DplWriting *writing, GError **error);

DplWriter dpl_table_write;

static inline const DplChannel *
dpl_writing_channel (const DplWriting *writing, guint index)
{
  return &writing->recording->channels[writing->channels[index]];
}

typedef gboolean (*DplBlockFunc) (const DplBlock *block, gpointer user_data, GError **error);

/* Passes all the samples to `func`, in order, at the one rate. Warns of channels that this resamples. */
gboolean dpl_writing_for_each_block (const DplWriting *writing, const DplJob *job, DplBlockFunc func,
                                     gpointer user_data, GError **error);

/* A file being written atomically, or standard output. */
typedef struct {
  DplAtomicFile *file;
  FILE *stream;
} DplSink;

/* Refuses a `path` that the recording is read from. */
DplSink *dpl_sink_open (const DplWriting *writing, const char *path, GError **error);
gboolean dpl_sink_write (DplSink *sink, const void *bytes, gsize size, GError **error);

/* Makes sure that all is written. The file takes its place only when committed, which also closes it. */
gboolean dpl_sink_close (DplSink *sink, GError **error);
gboolean dpl_sink_commit (DplSink *sink, GError **error);
void dpl_sink_free (DplSink *sink);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplSink, dpl_sink_free)
