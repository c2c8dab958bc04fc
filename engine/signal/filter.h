/* Zero-phase baseline, mains and low-pass filters that leave the ST segment in place. */
#pragma once

#include "engine/recording/recording.h"

/* The high-pass and low-pass frequencies are those of -3 dB. A frequency of 0 turns that filter off, and so does
 * one that the sampling rate cannot hold. Every filter is linear, so leads may be combined before it or after. */
typedef struct {
  double highpass_hz;
  double lowpass_hz;
  double mains_hz;
} DplFilter;

#define DPL_FILTER_DEFAULT ((DplFilter){ .highpass_hz = 0.5, .lowpass_hz = 150 })

/* Filters a block in place, with no knowledge of what lies beyond its ends. Gaps stay gaps, and do not spread. */
void dpl_filter_apply (const DplFilter *filter, DplBlock *block);

/* `span` with as much to each side as can change it. */
DplSpan dpl_filter_widen (const DplFilter *filter, DplSpan span, double rate_hz);

/* Reads `span` filtered. It reads as far to each side as the filters need, so how a recording is cut into spans
 * changes no sample by more than 0.1 uV. */
DplBlock *dpl_filter_read (const DplFilter *filter, const DplRecording *recording, const guint *channels,
                           guint n_channels, DplSpan span, GError **error);

/* The mains frequency (50 or 60) whose hum is in the recording, or 0 if there is too little to need a filter. Looks
 * at a few seconds, whatever the length. */
double dpl_filter_find_mains (const DplRecording *recording, const guint *channels, guint n_channels);
