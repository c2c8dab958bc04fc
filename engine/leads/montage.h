/* Every trace that can be drawn from a recording, each as a weighted sum of its channels. */
#pragma once

#include "engine/recording/recording.h"

/* Trace number N below DPL_N_LEADS is lead N. ECG channels with no known name follow. */
#define DPL_MAX_TRACES (DPL_N_LEADS + DPL_MAX_LEADS)

typedef struct {
  gboolean present;
  char name[40];
  DplOrigin origin;
  float weights[DPL_MAX_LEADS]; /* by input */
} DplTrace;

/* A plain value: copy it by assignment. */
typedef struct {
  guint n_inputs;                /* the channels to read: no limb lead is among them that the others give exactly */
  guint channels[DPL_MAX_LEADS]; /* by input */
  DplLead leads[DPL_MAX_LEADS];  /* by input */
  guint n_traces;
  DplTrace traces[DPL_MAX_TRACES];
  DplLeadSet sources;  /* the leads that estimates are made from */
  char xyz_method[64]; /* "frank", "kors", "inverse-dower" or another transform's name; empty with no X, Y, Z */
} DplMontage;

/* Plans the traces from the ECG channels that hold a lead of `usable`; with DPL_LEADS_ALL, unnamed channels too.
 * `transform` is a name or a file, or NULL for the best: measured Frank leads, then Kors, then the matrix for the
 * leads present. With too few leads the montage just has fewer traces; it fails only if `transform` cannot be used.
 * A matrix that adapts to the patient reads a bounded part of the recording. */
gboolean dpl_montage_init (DplMontage *montage, const DplRecording *recording, DplLeadSet usable,
                           const char *transform, GError **error);

gboolean dpl_montage_has (const DplMontage *montage, DplLeadSet leads);

/* The given traces of a block of the montage's inputs. An absent trace is NaN, and a gap in an input reaches only
 * the traces that use it. */
DplBlock *dpl_montage_apply (const DplMontage *montage, const DplBlock *inputs, const guint *traces,
                             guint n_traces);
