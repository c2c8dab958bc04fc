/* One plot of a trend: which series it holds, its scale, and its curves. */
#pragma once

#include "render/charts/curve.h"
#include "render/charts/legend.h"
#include "render/charts/trends.h"

#define DPL_TRACK_MAX_CURVES 4

/* Returns how many series the track has. */
guint dpl_track_list_series (DplTrack track, DplSeries series[DPL_TRACK_MAX_CURVES]);

gboolean dpl_track_has_values (DplTrack track, const DplTrend *trend);
gboolean dpl_track_is_eigen (DplTrack track);

/* Adds the title, with its unit, and the keys. */
void dpl_track_describe (DplTrack track, const DplStyle *style, const DplTrend *trend, DplLegend *legend);

/* One beat's values: "X 12  Y −3  Z 40". Empty if it has none. */
char *dpl_track_describe_beat (DplTrack track, const DplTrend *trend, gsize beat);

/* Holds every value in the axis's period. */
DplScale dpl_track_fit_scale (DplTrack track, const DplStyle *style, const DplTrend *trend,
                              const DplTimeAxis *axis);

/* The curves. Where beats are closer than the medium can show, a band holds their lowest and highest values, and
 * the line is their mean. */
void dpl_track_draw (cairo_t *cr, const DplStyle *style, DplTrack track, const DplColumns *columns,
                     const DplScale *scale);

/* The 97 % line, with a tint below it. */
void dpl_track_draw_limit (cairo_t *cr, const DplStyle *style, DplRect plot, const DplScale *scale);
void dpl_track_describe_limit (const DplStyle *style, DplLegend *legend);

/* Shades the parts of the recording that could not be read. */
void dpl_track_draw_gaps (cairo_t *cr, const DplStyle *style, const DplResult *result, const DplTimeAxis *axis);
DplColour dpl_track_get_gap_colour (const DplStyle *style);
