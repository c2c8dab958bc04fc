/* A calibration as a transform file of the kind "calibration". docs/calibration.md describes it. */
#pragma once

#include "engine/patch/calibration.h"

#define DPL_CALIBRATION_EXTENSION ".calibration"

/* `anonymous` leaves out the patient and the dates. */
char *dpl_calibration_to_json (const DplCalibration *calibration, gboolean anonymous);
gboolean dpl_calibration_save (const DplCalibration *calibration, const char *path, GError **error);

/* Both fail with DPL_ERROR_UNKNOWN_FORMAT for anything that does not claim to be a calibration. Messages leave
 * naming the file to the caller. */
DplCalibration *dpl_calibration_from_json (const char *text, GError **error);
DplCalibration *dpl_calibration_load (const char *path, GError **error);

/* Whether a text, or the file that `name` may be, claims to be one. */
gboolean dpl_calibration_is_json (const char *text);
gboolean dpl_calibration_is_file (const char *name);
