/* Opens arbitrary bytes as a recording, and uses the result as the programs would. */
#pragma once

#include <glib.h>

/* The parsers, by the names of their folders of seeds; NULL past the last. */
const char *exercise_get_parser (guint index);

typedef enum {
  EXERCISE_OTHER_FORMAT, /* the bytes are not this parser's */
  EXERCISE_REFUSED,
  EXERCISE_OPENED,
} ExerciseOutcome;

/* Works in `folder`. Aborts if a refusal has no message, or a recording breaks its promises. */
ExerciseOutcome exercise (const char *parser, const char *folder, const guint8 *data, gsize size);

/* Removes a folder of files and folders. */
void exercise_remove_folder (const char *folder);
