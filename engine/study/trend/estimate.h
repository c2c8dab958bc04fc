/* What a few of a recording's leads make of the others, to set beside what was measured. */
#pragma once

#include "engine/study/result.h"

/* The three leads of the universal matrix. */
#define DPL_ESTIMATE_USUAL_SOURCES                                                                                 \
  (DPL_LEAD_BIT (DPL_LEAD_I) | DPL_LEAD_BIT (DPL_LEAD_II) | DPL_LEAD_BIT (DPL_LEAD_V2))

/* The leads that the result has without estimating them. */
DplLeadSet dpl_estimate_get_real_leads (const DplResult *result);

/* A montage, to be freed with g_free(), that makes every trace from `sources` alone, and takes the result's own
 * inputs. Fails with DPL_ERROR_LEADS unless it estimates some lead that was also measured. It may read a bounded
 * part of the recording. */
DplMontage *dpl_estimate_plan (const DplResult *result, DplLeadSet sources, GError **error);

/* The leads that `plan` estimates and that were also measured. */
DplLeadSet dpl_estimate_get_comparable (const DplResult *result, const DplMontage *plan);
