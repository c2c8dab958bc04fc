/* The beat that loops and maps show. Every painter of this folder takes one, and says why if it cannot be drawn. */
#pragma once

#include "engine/study/result.h"
#include "render/style.h"

/* All borrowed. */
typedef struct {
  const DplResult *result; /* may be NULL */
  const DplCycle *cycle;   /* may be NULL */
  gssize beat;             /* whose cycle it is, or DPL_MEDIAN_BEAT */
  double cursor_s;         /* in the cycle's time; NaN for no cursor */
  const GPtrArray *others; /* of DplResult: other recordings of the patient; may be NULL */
} DplSubject;

/* The median beat of `result`, with no cursor. */
DplSubject dpl_subject_from_median (const DplResult *result);

/* Why there are no loops, or no beat at all, as a translated sentence; NULL if there are. */
const char *dpl_subject_explain_no_loops (const DplSubject *subject);
const char *dpl_subject_explain_no_beat (const DplSubject *subject);

/* "Median of 11 beats" or "Beat 4 (V) at 2.85 s". */
char *dpl_subject_describe_beat (const DplSubject *subject);

/* "X, Y, Z measured" or "X, Y, Z estimated (Kors)". */
char *dpl_subject_describe_xyz (const DplResult *result);
