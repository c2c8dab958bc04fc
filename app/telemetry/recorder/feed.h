/* What stands for the recorder's electrodes: a stream of samples, or a recording played in time. */
#pragma once

#include "engine/recording/recording.h"

typedef void (*DplSampleFunc) (float mv, gpointer user_data);

typedef struct {
  double rate_hz; /* within what a record allows: a faster input is averaged down */
  char lead[32];
  gboolean simulated;
} DplFeedInfo;

typedef struct DplFeed DplFeed;

/* `speed` is a multiple of real time. */
DplFeed *dpl_feed_new_replay (DplRecording *recording, guint channel, double speed, gboolean loop, GError **error);

/* A value in mV on each line of standard input; any other line is a gap. */
DplFeed *dpl_feed_new_stream (double rate_hz, GError **error);

/* A simulated patient, with a pause, a fast run and a slow one in every few minutes. */
DplFeed *dpl_feed_new_simulated (double speed, GError **error);

const DplFeedInfo *dpl_feed_get_info (const DplFeed *feed);

/* Calls `func` from the main context. While the input is silent, and after its end, time goes on as a gap. */
void dpl_feed_start (DplFeed *feed, DplSampleFunc func, gpointer user_data);

void dpl_feed_free (DplFeed *feed);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplFeed, dpl_feed_free)
