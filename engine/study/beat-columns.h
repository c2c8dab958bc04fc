/* The numbers kept for each beat, as the columns of `dipole-cli beats` and the datasets of a study. */
#pragma once

#include "engine/study/result.h"

typedef struct {
  const char *key;
  const char *unit;
  guint decimals;
  double (*get) (const DplResult *result, gsize beat, guint argument); /* NaN where absent */
  guint argument;
} DplBeatColumn;

/* Every column but the class, which is a letter, and follows the first. */
const DplBeatColumn *dpl_beat_columns_list (guint *n_columns);

/* A header and a row for each beat. */
void dpl_beat_columns_append_csv (const DplResult *result, GString *csv);
