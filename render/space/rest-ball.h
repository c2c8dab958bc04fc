/* The rest ball in a scene: the tangle, its centre, the epsilon sphere, the Z point, and the path in and out. */
#pragma once

#include "render/space/key.h"
#include "render/space/subject.h"

/* Why the cycle has no rest ball to show; NULL if it has one. */
const char *dpl_rest_ball_explain (const DplCycle *cycle);

/* How far from the ball's centre a picture of it reaches. */
double dpl_rest_ball_get_reach_mv (const DplCycle *cycle);

/* From the P peak to R: the stretch that the search for the ball and the Z point covers. */
DplPeriod dpl_rest_ball_get_period (const DplCycle *cycle);

/* The sphere's tint goes under the grid, and the rest over it. */
void dpl_rest_ball_add_tint (const DplCycle *cycle, DplScene *scene, double opacity);
void dpl_rest_ball_add (const DplCycle *cycle, DplScene *scene, double weight, double opacity, gboolean time_dots);

void dpl_rest_ball_add_legend (const DplStyle *style, gboolean time_dots, DplKey *legend);
void dpl_rest_ball_add_numbers (const DplCycle *cycle, DplKey *numbers);

/* The tangle alone, magnified in a square with a scale bar of its own. */
void dpl_rest_ball_paint_tangle (cairo_t *cr, const DplStyle *style, DplRect area, const DplSubject *subject,
                                 DplViewpoint viewpoint);
