/* The clean signal that waves are measured on: a montage's inputs, filtered, without pacing spikes. */
#pragma once

#include "engine/leads/montage.h"
#include "engine/signal/filter.h"

/* Borrows what it points to. */
typedef struct {
  const DplRecording *recording;
  const DplMontage *montage;
  DplFilter filter;
  const GArray *spikes_s; /* may be NULL */
} DplSource;

/* A lead for each of the montage's inputs; NaN in gaps and outside the recording. */
DplBlock *dpl_source_read (const DplSource *source, DplSpan span, GError **error);
