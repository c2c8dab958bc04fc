/* How WFDB's signal formats pack samples into bytes, from signal(5) of the WFDB Applications Guide. */
#pragma once

#include "engine/formats/counts.h"

/* An unpacker may read this many bytes, and write this many samples, past the ones asked for. */
#define DPL_WFDB_SLACK 32

typedef struct {
  int format;
  guint bits;           /* the least value of this many bits marks an invalid sample */
  guint unit_samples;   /* so many samples... */
  guint unit_bytes;     /* ...take so many bytes; 0 for FLAC */
  DplIntegers integers; /* of a format with whole bytes... */
  void (*unpack) (const guint8 *bytes, gsize n_units, gint32 *samples); /* ...and for the others */
} DplWfdbPacking;

/* NULL for a format that WFDB does not have. */
const DplWfdbPacking *dpl_wfdb_packing_find (int format);
