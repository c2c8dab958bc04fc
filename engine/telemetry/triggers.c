#include "engine/telemetry/triggers.h"

#include <string.h>

/* So that a rate that hovers about a limit is one episode. */
#define ENDING_BEATS 8

void
dpl_triggers_init (DplTriggers *triggers, double time_s)
{
  *triggers = (DplTriggers){ .quiet_since_s = time_s };
}

/* Over the last `n_beats`; NaN if there are not so many. */
static double
get_rate_bpm (const DplTriggers *triggers, guint n_beats)
{
  return triggers->n_beats < n_beats
             ? NAN
             : 60.0 * (n_beats - 1) / (triggers->beats_s[0] - triggers->beats_s[n_beats - 1]);
}

/* The mean rate is slow, and so are at least half of the intervals, or one pause would do. The screening has the
 * same rule. */
static gboolean
is_slow (const DplTriggers *triggers, guint n_beats, double limit_bpm)
{
  guint n_slow = 0;

  if (!(get_rate_bpm (triggers, n_beats) < limit_bpm))
    return FALSE;
  for (guint i = 1; i < n_beats; i++)
    n_slow += triggers->beats_s[i - 1] - triggers->beats_s[i] > 60 / limit_bpm;
  return 2 * n_slow >= n_beats - 1;
}

static gboolean
begins (guint *hold, gboolean past_limit)
{
  const gboolean fresh = past_limit && *hold == 0;

  if (past_limit)
    *hold = ENDING_BEATS;
  else if (*hold > 0)
    (*hold)--;
  return fresh;
}

gboolean
dpl_triggers_add_beat (DplTriggers *triggers, const DplRecorderSettings *settings, double r_s, DplTrigger *trigger)
{
  const guint n_fast = (guint) settings->values[DPL_RECORDER_TACHY_BEATS],
              n_slow = (guint) settings->values[DPL_RECORDER_BRADY_BEATS];
  const gboolean paused = dpl_triggers_wait_until (triggers, settings, r_s, trigger);

  memmove (triggers->beats_s + 1, triggers->beats_s, sizeof triggers->beats_s - sizeof *triggers->beats_s);
  triggers->beats_s[0] = triggers->quiet_since_s = r_s;
  triggers->n_beats = MIN (triggers->n_beats + 1, DPL_RECORDER_MAX_RUN_BEATS);
  triggers->in_pause = FALSE;
  if (paused)
    return TRUE;

  /* A fast run goes by its mean rate, which forgives a missed beat. */
  if (begins (&triggers->fast_hold, get_rate_bpm (triggers, n_fast) > settings->values[DPL_RECORDER_TACHY_BPM]))
    *trigger = (DplTrigger){ DPL_EVENT_TACHYCARDIA, r_s, get_rate_bpm (triggers, n_fast) };
  else if (begins (&triggers->slow_hold, is_slow (triggers, n_slow, settings->values[DPL_RECORDER_BRADY_BPM])))
    *trigger = (DplTrigger){ DPL_EVENT_BRADYCARDIA, r_s, get_rate_bpm (triggers, n_slow) };
  else
    return FALSE;
  return TRUE;
}

gboolean
dpl_triggers_wait_until (DplTriggers *triggers, const DplRecorderSettings *settings, double settled_s,
                         DplTrigger *trigger)
{
  const double due_s = triggers->quiet_since_s + settings->values[DPL_RECORDER_ASYSTOLE_S];

  if (triggers->in_pause || settled_s < due_s)
    return FALSE;
  triggers->in_pause = TRUE;
  *trigger = (DplTrigger){ DPL_EVENT_ASYSTOLE, due_s, NAN };
  return TRUE;
}
