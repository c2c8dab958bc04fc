/* A WFDB signal file: frames, each holding the samples of one or more signals in turn. */
#pragma once

#include "engine/base/job.h"
#include "engine/formats/wfdb/header.h"
#include "engine/formats/wfdb/packing.h"

typedef struct {
  DplInput *input;
  const DplWfdbPacking *packing;
  const DplWfdbSignal *signals; /* borrowed from the header */
  guint n_signals;
  gint64 offset;    /* of the first frame */
  gsize frame_size; /* samples */
  gint64 n_frames;  /* whole ones in the file */
  GArray *sums;     /* of gint32, for format 8: each signal's value before every so many frames */
} DplWfdbFile;

/* Opens the file that `signals` share. */
DplWfdbFile *dpl_wfdb_file_open (const char *header_path, const DplWfdbSignal *signals, guint n_signals,
                                 const DplJob *job, GError **error);
void dpl_wfdb_file_free (DplWfdbFile *file);

/* Room for decoding, which one thread uses for one read after another. */
typedef struct {
  gsize n_frames; /* the most that one read may ask for */
  guint8 *bytes;
  gint32 *counts;
} DplWfdbBuffer;

/* Makes room for as many of `wanted_frames` as are best read at once. */
DplWfdbBuffer dpl_wfdb_buffer_for_file (const DplWfdbFile *file, gint64 wanted_frames);
void dpl_wfdb_buffer_clear (DplWfdbBuffer *buffer);

/* The counts of `n_frames` frames from `first`, inside `buffer`. */
const gint32 *dpl_wfdb_file_read (const DplWfdbFile *file, gint64 first, gsize n_frames, DplWfdbBuffer *buffer,
                                  GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplWfdbFile, dpl_wfdb_file_free)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DplWfdbBuffer, dpl_wfdb_buffer_clear)
