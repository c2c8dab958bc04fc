/* A WFDB header file, as header(5) of the WFDB Applications Guide describes it: a record line, then a line for each
 * signal or for each segment, with comment lines anywhere. */
#pragma once

#include "engine/formats/input.h"

typedef struct {
  char *file;
  int format;
  guint per_frame; /* samples in each frame */
  gint64 skew;     /* frames by which the signal is stored late */
  gint64 offset;   /* bytes before the first frame */
  double gain;     /* counts per unit; 0 if uncalibrated */
  double baseline; /* the count of physical zero */
  gint32 initial;  /* the value that format 8's differences start from */
  char *unit;      /* NULL means mV */
  char *name;
} DplWfdbSignal;

typedef struct {
  char *name; /* "~" for a gap */
  gint64 n_frames;
} DplWfdbSegmentLine;

typedef struct {
  double frame_rate_hz;
  gboolean rate_assumed;
  gint64 n_frames; /* 0 if not given */
  gint64 size;     /* bytes */
  GDateTime *start;
  GArray *signals;     /* of DplWfdbSignal; empty in a record of segments */
  GArray *segments;    /* of DplWfdbSegmentLine */
  GPtrArray *comments; /* of char * */
} DplWfdbHeader;

/* Whether `text` begins as a header does. A file named *.hea needs only the record line. */
gboolean dpl_wfdb_header_recognise (const char *text, const char *path);

DplWfdbHeader *dpl_wfdb_header_load (const char *path, GError **error);
void dpl_wfdb_header_free (DplWfdbHeader *header);

/* Whether the header keeps a signal in the file called `name`. */
gboolean dpl_wfdb_header_names_file (const DplWfdbHeader *header, const char *name);

/* The path of the record's file with another extension, such as ".atr". */
char *dpl_wfdb_sibling_path (const char *path, const char *extension);

/* The path of a file that a header names, in whatever letter case the folder has it. Fails for a name that leads
 * out of the header's folder. */
char *dpl_wfdb_resolve (const char *header_path, const char *name, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplWfdbHeader, dpl_wfdb_header_free)
