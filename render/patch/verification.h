/* How a calibration did: each synthesised lead over the wired one, for the screen and as a one-page record. */
#pragma once

#include "engine/patch/calibration.h"
#include "render/style.h"

/* In points: what both A4 and Letter hold. */
#define DPL_CALIBRATION_RECORD_WIDTH 595.0
#define DPL_CALIBRATION_RECORD_HEIGHT 792.0

void dpl_verification_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplCalibration *calibration);

/* What a lead needs to pass, as a translated sentence. */
char *dpl_verification_describe_bar (void);

void dpl_calibration_record_paint (cairo_t *cr, const DplCalibration *calibration);

/* As a PDF, on A4. */
gboolean dpl_calibration_record_save (const DplCalibration *calibration, const char *path, GError **error);
