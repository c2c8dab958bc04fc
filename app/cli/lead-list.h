/* What the commands that take and make leads share. */
#pragma once

#include "app/cli/command.h"
#include "engine/formats/formats.h"

typedef struct {
  guint n;
  DplLead leads[DPL_N_LEADS]; /* in the order given */
  DplLeadSet set;
} DplLeadList;

/* Parses the value of `flag`: lead names, and the groups "eight", "twelve", "xyz" and "all". With a
 * `recording`, channel numbers do too. Returns FALSE after saying what was wrong. */
gboolean dpl_lead_list_parse (const DplCommand *command, const char *flag, const char *text,
                              const DplRecording *recording, DplLeadList *list);

/* Opens a recording and prints its warnings. Returns NULL after saying why it cannot. */
DplRecording *dpl_open_signals (const char *path, const DplOpenOptions *options);

/* `usable` without the flat leads, if the others can stand in for them. Prints what is wrong with the leads. */
DplLeadSet dpl_choose_sound_leads (const char *path, const DplRecording *recording, DplLeadSet usable);

/* Writes some channels of a recording (all, if NULL) to `output`, or as a signal table to standard output if that
 * is NULL. Says why if it fails. */
DplExit dpl_write_signals (DplRecording *recording, const guint *channels, guint n_channels, const char *output);
