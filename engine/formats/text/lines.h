/* The lines of a text file in any encoding and with any line end, from any place in it. */
#pragma once

#include "engine/formats/encoding.h"
#include "engine/formats/input.h"

typedef struct {
  const DplInput *input;
  DplEncoding encoding;
  gint64 offset; /* of the line last returned */
  gint64 number; /* of that line, from 1 at the place where reading began */
  GError *error; /* why the lines ended early */

  /* private */
  guint8 *buffer;
  gint64 buffer_offset;
  gsize next;
  gsize filled;
  gboolean after_return;
  char *decoded;
} DplLines;

DplLines dpl_lines_start (const DplInput *input, DplEncoding encoding, gint64 offset);
void dpl_lines_clear (DplLines *lines);

/* The next line in UTF-8 without its end, which the caller may change; NULL after the last, or on an error. */
char *dpl_lines_next (DplLines *lines);

/* Passes on the error that ended the lines, if any. */
gboolean dpl_lines_finish (DplLines *lines, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DplLines, dpl_lines_clear)
