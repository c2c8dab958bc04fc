/* What is wrong with a recording's leads, as warnings with a cause. Each check reads a bounded amount. */
#pragma once

#include "engine/beats/waves/median.h"

/* Before analysis: "flat_lead", "clipped_lead", "einthoven" and "implausible_scale". Returns the leads that are
 * flat or missing throughout `span`, which no estimate should be made from. */
DplLeadSet dpl_quality_check_leads (const DplRecording *recording, DplSpan span, GPtrArray *warnings);

/* "unreadable", if any of the detector's unreadable periods (of DplPeriod) is long enough to hide a rhythm. */
void dpl_quality_check_unreadable (const GArray *unreadable, GPtrArray *warnings);

/* After it: "noise", "few_beats" and "arms_swapped". `median` is the dominant group's, or NULL if there is none. */
void dpl_quality_check_beats (const DplSource *source, const DplBeat *beats, gsize n_beats,
                              const DplMedianBeat *median, GPtrArray *warnings);
