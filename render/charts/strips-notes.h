/* The notes that a recording carries at points in time, such as an event recorder's trigger, on its strips. */
#pragma once

#include "render/charts/strips-page.h"

/* Draws those in view, unless they are so many that they would hide the signal, as a cart's fiducial points are. */
void dpl_strips_draw_notes (cairo_t *cr, const DplStyle *style, const DplStripsPage *page,
                            const DplRecording *recording);
