/* The two passes over the signal that fill in a beat table, in blocks and on the job's threads. */
#pragma once

#include "engine/study/pipeline/beat-table.h"
#include "engine/study/pipeline/groups.h"
#include "engine/study/pipeline/plan.h"

/* Borrows what it points to. */
typedef struct {
  DplSource source;
  const DplPlan *plan;
  const DplSettings *settings;
  DplBeatTable *table;
  double block_s; /* 0 for the usual length */
} DplPass;

/* Finds the marks and zero point of each beat from `first` up to `last` that lacks them. */
gboolean dpl_pass_find_origins (const DplPass *pass, const DplGuide *guide, gsize first, gsize last,
                                const DplJob *job, GError **error);

/* Measures, about `zeros`, each beat from `first` up to `last` that is not measured yet. */
gboolean dpl_pass_measure (const DplPass *pass, const DplZeroPoints *zeros, gsize first, gsize last,
                           const DplJob *job, GError **error);

DplOriginSearch dpl_settings_get_origin_search (const DplSettings *settings);
