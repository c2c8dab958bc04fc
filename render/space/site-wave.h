/* One site's reconstructed waveform through the beat, under a map, with the part that the map shows. */
#pragma once

#include "render/space/map.h"

/* "36°, −10 cm": the options' chosen site, with its name if it is one of the user's. */
char *dpl_site_wave_name_site (const DplMapOptions *options);

/* Draws nothing, and returns FALSE, if there is no map, which says why itself. */
gboolean dpl_site_wave_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplSubject *subject,
                              const DplMapOptions *options);

/* The cursor, which goes over it. */
void dpl_site_wave_paint_cursor (cairo_t *cr, const DplStyle *style, DplRect area, const DplCycle *cycle,
                                 double cursor_s);

/* The instant of the cycle at `x`, or the nearer end of it. */
double dpl_site_wave_get_time_s (const DplStyle *style, DplRect area, const DplCycle *cycle, double x);
