/* What the words above a table's numbers say: column headings, units, and "key: value" lines. */
#pragma once

#include <glib.h>

/* Splits "I (mV)", "I [uV]", "I/mV", "I_mV" or "time_s" into a name and a unit, which is NULL if there is none. */
void dpl_heading_split (const char *heading, char **name, char **unit);

/* How many seconds one `unit` is ("s", "ms", "seconds"), or 0 if it is no unit of time. */
double dpl_unit_to_s (const char *unit);

/* Whether a column of this name holds the time, or counts the rows. */
gboolean dpl_heading_is_time (const char *name);
gboolean dpl_heading_is_counter (const char *name);

/* What the lines above the headings state; 0 or NULL where they do not. */
typedef struct {
  double rate_hz;
  double unit_mv;
  double step_mv;        /* of one count, from a gain or a resolution */
  gboolean gain_unclear; /* a gain is stated, but not in which unit */
  char *leads;           /* as listed */
} DplPreamble;

/* Takes "key: value", with any other separators already removed. Returns FALSE if it means nothing here. */
gboolean dpl_preamble_take (DplPreamble *preamble, const char *line);
