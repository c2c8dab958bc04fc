/* WFDB annotation files in the MIT format of annot(5). */
#pragma once

#include "engine/recording/recording.h"

/* Gives `recording` the file's annotations, or a warning and none. A large file is not read until they are wanted.
 * Times count frames, unless the file gives its own resolution. */
void dpl_wfdb_annotations_attach (DplRecording *recording, const char *path, double frame_rate_hz);

/* The file that holds `annotations` (of DplAnnotation), with times counted at `rate_hz`. Free text is left out
 * unless `with_notes`. */
GByteArray *dpl_wfdb_annotations_encode (const GArray *annotations, double rate_hz, gboolean with_notes);
