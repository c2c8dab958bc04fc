/* The Calibration window: from patches and cables on a patient to standard leads from the patches alone. */
#pragma once

#include "engine/patch/live/receiver.h"

#include <adwaita.h>

#define DPL_TYPE_CALIBRATION_WINDOW (dpl_calibration_window_get_type ())
G_DECLARE_FINAL_TYPE (DplCalibrationWindow, dpl_calibration_window, DPL, CALIBRATION_WINDOW, AdwApplicationWindow)

/* There is one, as there is one receiver. */
void dpl_calibration_window_present (GtkApplication *application);

/* Works from this recording, in place of live units. */
void dpl_calibration_window_open_recording (DplCalibrationWindow *self, const char *path);

/* Goes on with a stored calibration, after asking if it may be another patient's. */
void dpl_calibration_window_open_calibration (DplCalibrationWindow *self, const char *path);

DplReceiver *dpl_calibration_window_get_receiver (DplCalibrationWindow *self);

/* The time of the newest sample that the strips are given to draw. */
double dpl_calibration_window_get_shown_s (DplCalibrationWindow *self);

/* The record that live samples are going to, or NULL. */
const char *dpl_calibration_window_get_capture_path (DplCalibrationWindow *self);

/* An operation that prints the one-page record of the calibration, which there has to be. */
GtkPrintOperation *dpl_calibration_window_new_print_operation (DplCalibrationWindow *self);
