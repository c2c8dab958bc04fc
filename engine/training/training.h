/* Training a transform: abstract factor analysis of each recording, then the simplex, cross-validated by patient.
 */
#pragma once

#include "engine/formats/formats.h"
#include "engine/training/example.h"

/* The plan for estimating `to` from `from`: robust, with segments, and with a factor for each input but no fewer
 * than three. Fails if there is nothing to estimate. */
gboolean dpl_training_plan_init (DplTrainingPlan *plan, DplLeadSet from, DplLeadSet to, GError **error);

/* What cross-validation leaves out together. With one patient that is a recording, and with one recording, half of
 * it. */
typedef enum { DPL_GROUPS_PATIENTS, DPL_GROUPS_RECORDINGS, DPL_GROUPS_HALVES } DplGrouping;

typedef struct {
  GPtrArray *examples; /* of DplExample, whose groups are numbered from 0 */
  guint n_groups;
  DplGrouping grouping;
  guint n_recordings, n_patients;
  guint n_simulated;
} DplTrainingSet;

/* Reads recordings and folders. A recording's patient is given by `patients` (NULL, or CSV with the columns record
 * and patient_id), else by the identifier in the file, else by a folder whose name starts with "patient"; else it
 * counts as a patient of its own. A recording that cannot be used is left out, with a warning. */
DplTrainingSet *dpl_training_set_read (const char *const *paths, const DplOpenOptions *options,
                                       const char *patients, const DplTrainingPlan *plan, GPtrArray *warnings,
                                       const DplJob *job, GError **error);
void dpl_training_set_free (DplTrainingSet *set);

typedef enum {
  DPL_MODEL_LEAST_SQUARES,
  DPL_MODEL_SIMPLEX,
  DPL_MODEL_SEGMENTS,
  DPL_MODEL_ADAPTIVE,
  DPL_N_MODELS
} DplModel;

/* Medians over the groups, each scored by a fit that it had no part in. NaN for a model that was not fitted. */
typedef struct {
  double r[DPL_N_LEADS];
  double error[DPL_N_LEADS]; /* the RMS error over the lead's RMS */
  double rms_mv[DPL_N_LEADS];
  double mean_r, mean_error, mean_rms_mv; /* the medians of a group's means over the outputs */
} DplAccuracy;

typedef struct {
  DplTrainingPlan plan;
  DplTransform transform; /* fitted to all the examples */
  DplAccuracy accuracy[DPL_N_MODELS];
  double step_mv;      /* the median RMS jump where one segment's matrix gives way to the next */
  double factor_share; /* the median share of a recording's power in the factors that were kept */
  guint n_folds;
} DplTraining;

/* Free it with g_free(). */
DplTraining *dpl_train (const DplTrainingSet *set, const DplTrainingPlan *plan, const DplJob *job, GError **error);

/* The transform's file, which records how it was made. `source` credits the recordings, and may be NULL. */
GString *dpl_training_to_json (const DplTraining *training, const DplTrainingSet *set, const char *source);

/* The accuracy as CSV: model, lead, median_r, median_relative_error, median_rms_error_mv. */
GString *dpl_training_to_csv (const DplTraining *training);

/* The file of a matrix that comes from the torso model, for leads that no training set has. */
GString *dpl_training_ask_torso (const DplTrainingPlan *plan, GError **error);

/* A patient's own least-squares matrix, from an earlier recording of both sets of leads. Free it with g_free(). */
DplTransform *dpl_train_own (const DplRecording *earlier, DplLeadSet from, DplLeadSet to, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplTrainingSet, dpl_training_set_free)
