/* Writing a receiver's samples to disk as they come, as a WFDB record that is whole at every moment. It runs on a
 * thread of its own, about a second behind, so that late packets are not lost. */
#pragma once

#include "engine/patch/live/receiver.h"

typedef struct DplCapture DplCapture;

typedef struct {
  const char *path; /* NAME.hea; neither that nor NAME.dat may exist */
  const DplPatient *patient;
  const DplPatches *patches; /* for their placement */
  double start_s;            /* of the receiver's time, in the last two minutes */
  double duration_s;         /* 0 for as long as it runs */
} DplCaptureOptions;

/* Fails if `path` cannot be such a record. */
gboolean dpl_capture_check_path (const char *path, GError **error);

/* Its channels are those of `status`. */
DplCapture *dpl_capture_start (DplReceiver *receiver, const DplHubStatus *status, const DplCaptureOptions *options,
                               GError **error);

/* How much is on disk. */
double dpl_capture_get_duration_s (DplCapture *capture);

/* Returns FALSE if writing has failed. */
gboolean dpl_capture_check (DplCapture *capture, GError **error);

/* Writes the rest, and frees it. */
gboolean dpl_capture_finish (DplCapture *capture, GError **error);
