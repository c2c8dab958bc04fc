/* A study of patches, which is analysed through the calibration that its `transform` setting names. */
#pragma once

#include "engine/study/study.h"

/* Whether the setting names a calibration of patches, kept with the study or in a file. */
gboolean dpl_study_is_calibrated (const DplStudy *study);

/* What is analysed: dpl_study_dup_recording(), or the leads that the calibration synthesises from it. */
DplRecording *dpl_study_dup_analysed (const DplStudy *study, GError **error);

/* A transform file's text, without the patient and dates if it is a calibration. */
char *dpl_transform_text_without_identity (const char *text);
