/* WFDB annotation files in the MIT format of annot(5). */
#pragma once

#include "engine/formats/input.h"
#include "engine/recording/recording.h"

/* Adds the file's annotations to `recording`. Times count frames, unless the file gives its own resolution. On
 * failure none is added. */
gboolean dpl_wfdb_annotations_read (const char *path, double frame_rate_hz, DplRecording *recording,
                                    GError **error);

/* The file that holds `annotations` (of DplAnnotation), with times counted at `rate_hz`. Free text is left out
 * unless `with_notes`. */
GByteArray *dpl_wfdb_annotations_encode (const GArray *annotations, double rate_hz, gboolean with_notes);
