/* The pipeline: from a study to its result, in blocks. */
#pragma once

#include "engine/study/result.h"

typedef struct {
  /* An earlier result for the same source. Whatever the changes since do not touch is taken from it. */
  DplResult *previous;

  /* Called on one of the job's threads with incomplete results of a long recording: first with no beats, so that
   * strips can be drawn, then with those about `focus_s`, then with more. Take a reference to keep one. */
  void (*partial) (DplResult *result, gpointer user_data);
  gpointer user_data;
  double focus_s;

  double block_s; /* how much signal is worked on at a time; 0 for the usual. It changes no result */
} DplAnalysisOptions;

/* Blocks until done. A flat line or a single lead gives a result, with warnings and absent values. `options` and
 * `job` may be NULL. */
DplResult *dpl_analyse (DplStudy *study, const DplAnalysisOptions *options, const DplJob *job, GError **error);

/* The same for a recording with the default settings. */
DplResult *dpl_analyse_recording (DplRecording *recording, const DplJob *job, GError **error);
