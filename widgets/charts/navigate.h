/* Moves of the shared selection and part in view, and corrections, that several views make alike. */
#pragma once

#include "widgets/view-model.h"

/* Moves the part in view by `seconds`. */
void dpl_navigate_scroll (DplViewModel *model, double seconds);

/* Puts the middle of the part in view at `time_s`, and selects the nearest beat if one is in view then. */
void dpl_navigate_go_to (DplViewModel *model, double time_s);

/* Selects the beat `steps` on, stopping at either end. */
void dpl_navigate_step_beat (DplViewModel *model, int steps);

/* "Beat 12 of 80 at 9.31 s: Normal", for screen readers. */
char *dpl_navigate_describe_selection (DplViewModel *model);

/* Asks for a correction of this kind, and label, for each beat of a group. */
void dpl_navigate_correct_group (DplViewModel *model, gint32 group, DplCorrectionKind kind, DplBeatClass label);
