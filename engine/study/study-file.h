/* The study file: HDF5, with the samples, the user's work and the results. docs/study-file.md gives the layout. */
#pragma once

#include "engine/study/result.h"

#define DPL_STUDY_EXTENSION ".dipole"

/* Saves `result` and its study. The old file stays whole unless the save succeeds. */
gboolean dpl_study_file_save (const DplResult *result, const char *path, gboolean anonymous, const DplJob *job,
                              GError **error);

/* Writes the recording with its detected beats as annotations, in the format that the extension names, the study's
 * included. */
gboolean dpl_study_file_export (const DplResult *result, const char *path, const DplWriteOptions *options,
                                const DplJob *job, GError **error);

/* By its extension. */
gboolean dpl_path_names_a_study (const char *path);
