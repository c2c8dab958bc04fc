/* One site's reconstructed waveform through the beat, under a map, with the part that the map shows. */
#pragma once

#include "render/space/map.h"

/* Draws nothing if there is no map, which says why itself. The site is the options' chosen one. */
void dpl_site_wave_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplSubject *subject,
                          const DplMapOptions *options);

/* The subject's cursor, which goes over it. */
void dpl_site_wave_paint_cursor (cairo_t *cr, const DplStyle *style, DplRect area, const DplSubject *subject);

/* The instant of the cycle at `x`, or the nearer end of it. */
double dpl_site_wave_get_time_s (const DplStyle *style, DplRect area, const DplCycle *cycle, double x);
