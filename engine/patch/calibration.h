/* A patient's own transform from patches to standard leads (ES 2 635 168), with how well it did. */
#pragma once

#include "engine/leads/identities.h"
#include "engine/patch/band.h"
#include "engine/patch/patches.h"

/* x and y of each patch, then four phase terms for each pair of patches. */
#define DPL_MAX_TERMS (2 * DPL_MAX_PATCHES * DPL_MAX_PATCHES)

/* A lead passes with this correlation and this error, or with the small error whatever its correlation. */
#define DPL_PASS_R 0.95
#define DPL_PASS_RMS_MV 0.1
#define DPL_PASS_SMALL_RMS_MV 0.02

typedef struct {
  double r, rms_mv;
} DplScore;

/* Reference counted, and not changed once shared. */
typedef struct {
  DplPatient patient; /* `recorded` is when the wired leads were */
  GDateTime *made;    /* wall-clock time, held as if it were UTC */
  gboolean simulated;
  DplPatches patches;
  DplFilter filter;

  gboolean phase;
  double epsilon_mv2; /* of the phase terms */
  double ridge;
  DplLeadSet leads;
  DplLeadSet missing; /* wanted, but with no wired signal to fit */
  double weights[DPL_N_LEADS][DPL_MAX_TERMS];

  guint n_fitted, n_unfitted, n_left_out; /* beats */
  DplScore scores[DPL_N_LEADS];           /* on the unfitted beats */
  DplBlock *wired, *synthesised;          /* one of those beats, a row for each of `leads` */
  double covariance[DPL_MAX_PATCH_CHANNELS][DPL_MAX_PATCH_CHANNELS]; /* of the patches' signals, in mV² */
} DplCalibration;

DplCalibration *dpl_calibration_new (void);
DplCalibration *dpl_calibration_ref (DplCalibration *calibration);
void dpl_calibration_unref (DplCalibration *calibration);

guint dpl_terms_count (guint n_patches, gboolean phase);

/* The terms of sample `index` of band-passed patches. Returns FALSE if it is in a gap. */
gboolean dpl_terms_compute (const DplBlock *inputs, gsize index, gboolean phase, double epsilon_mv2,
                            double terms[DPL_MAX_TERMS]);

/* The leads, in their standard order, from the band-passed patches. */
DplBlock *dpl_calibration_synthesise (const DplCalibration *calibration, const DplBlock *inputs);

/* The leads as a recording that follows `recording` row for row, marked as estimates. Its warnings say if the
 * calibration failed or is another patient's, or if the patches no longer resemble it. */
DplRecording *dpl_calibration_apply (DplCalibration *calibration, DplRecording *recording, GError **error);

/* The leads that do not pass, the missing ones among them. */
DplLeadSet dpl_calibration_list_failed (const DplCalibration *calibration);

/* Which leads failed and what to change, as translated sentences; NULL if it passed. */
char *dpl_calibration_explain_failure (const DplCalibration *calibration);

/* The model, and how many beats were fitted, scored and left out, as translated sentences. */
char *dpl_calibration_describe (const DplCalibration *calibration);

/* "Name (ID)", or what there is of that; NULL if there is neither. */
char *dpl_calibration_name_patient (const DplPatient *patient);

/* A translated warning if `patient` is someone else, by identifier, name or sex; else NULL. */
char *dpl_calibration_check_patient (const DplCalibration *calibration, const DplPatient *patient);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplCalibration, dpl_calibration_unref)
