/* The recorder's automatic events, from its detector's beats as they come. Fixed memory; it never allocates. An
 * episode triggers once, however long it lasts. */
#pragma once

#include "engine/rhythm/rhythm.h"
#include "engine/telemetry/recorder-settings.h"

typedef struct {
  DplEventKind kind; /* asystole, bradycardia or tachycardia */
  double time_s;     /* when the limit was passed */
  double rate_bpm;   /* over the run; NaN for an asystole */
} DplTrigger;

/* All private. */
typedef struct {
  double beats_s[DPL_RECORDER_MAX_RUN_BEATS]; /* newest first */
  guint n_beats;
  double quiet_since_s;
  gboolean in_pause;
  guint slow_hold, fast_hold; /* ordinary beats still needed to end the episode */
} DplTriggers;

/* Starts at `time_s` with no beat known. Call it again wherever the signal cannot be read, so that a loose
 * electrode is neither a pause nor a slow beat. */
void dpl_triggers_init (DplTriggers *triggers, double time_s);

/* Both return TRUE, and fill in `trigger`, when an episode begins. */
gboolean dpl_triggers_add_beat (DplTriggers *triggers, const DplRecorderSettings *settings, double r_s,
                                DplTrigger *trigger);
gboolean dpl_triggers_wait_until (DplTriggers *triggers, const DplRecorderSettings *settings, double settled_s,
                                  DplTrigger *trigger);
