/* Where the window's signals come from: live units, or a recording. */
#pragma once

#include "engine/patch/live/receiver.h"
#include "engine/study/study.h"

/* How much signal the strips show. */
#define DPL_FEED_SHOWN_S 4.0

typedef struct {
  DplReceiver *receiver;
  DplHubStatus status; /* as of the last dpl_feed_update() */
  DplStudy *study;     /* NULL while it is live */
  DplRecording *file;
  double now_s; /* live, the newest moment that all the units have sent; of a file, the place in it */

  GPtrArray *players; /* of GThread: simulated units */
  GCancellable *playing;
} DplFeed;

void dpl_feed_init (DplFeed *feed);
void dpl_feed_clear (DplFeed *feed);

/* NULL goes back to live units. */
void dpl_feed_set_study (DplFeed *feed, DplStudy *study);
void dpl_feed_update (DplFeed *feed);

gboolean dpl_feed_is_simulated (const DplFeed *feed);

/* The time before `now_s`, as a recording in memory. NULL if there is no signal. */
DplRecording *dpl_feed_dup_recent (const DplFeed *feed, double duration_s);

/* Plays simulated units at these sites to the receiver, over its socket, in place of any that were playing. NULL
 * only stops them. */
gboolean dpl_feed_simulate (DplFeed *feed, const DplPatches *patches, GError **error);
