/* WFDB's FLAC signal files: a FLAC channel for each signal. */
#pragma once

#include "engine/formats/input.h"

/* The samples in each channel, after checking that there are `n_channels`; -1 on failure. */
gint64 dpl_wfdb_flac_measure (const DplInput *input, guint n_channels, GError **error);

/* Decodes `n` samples of each channel from sample `first`, as frames that hold `per_frame` of each in turn. */
gboolean dpl_wfdb_flac_decode (const DplInput *input, guint n_channels, guint per_frame, gint64 first, gsize n,
                               gint32 *frames, GError **error);
