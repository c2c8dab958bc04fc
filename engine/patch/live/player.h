/* A played unit: the unit's side of the protocol, with samples from a recording and a radio link's faults on
 * demand. Its times are true seconds, at which the recording starts at 0. */
#pragma once

#include "engine/patch/patches.h"

#include <gio/gio.h>

/* All zero is a perfect unit. */
typedef struct {
  double drift_ppm; /* how much faster its clock runs */
  double jitter_s;  /* every packet, either way, is delayed by up to this, and none overtakes another */
  double loss_share;
  guint32 seed;
  gboolean loops; /* starts the recording again at its end */
} DplPlayerOptions;

typedef struct DplPlayer DplPlayer;

/* Plays one of `patches`. The recording's wired leads are shared out among them, as their cables would be. */
DplPlayer *dpl_player_new (DplRecording *recording, const DplPatches *patches, guint patch,
                           const DplPlayerOptions *options, double now_s, GError **error);
void dpl_player_free (DplPlayer *player);

void dpl_player_feed (DplPlayer *player, const guint8 *bytes, gsize size, double now_s);

/* Appends what reaches the receiver by `now_s`. Returns when it is next to be called, or NaN at the recording's
 * end. */
double dpl_player_speak (DplPlayer *player, GByteArray *bytes, double now_s);

/* Plays down a line in real time, until `end_s`, the end of the recording or of the line, or until it is cancelled.
 * `epoch_us` is the monotonic time of true time 0. */
void dpl_player_run (DplPlayer *player, int descriptor, gint64 epoch_us, double end_s, GCancellable *cancellable);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplPlayer, dpl_player_free)
