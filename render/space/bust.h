/* The model torso as a shaded solid, in vector art, with the band on which a map is drawn. */
#pragma once

#include "render/space/sheet.h"

/* Its width over its height, from any side. */
#define DPL_BUST_ASPECT 0.7

typedef struct DplBust DplBust;

DplBust *dpl_bust_new (void);
void dpl_bust_free (DplBust *bust);

/* Fits it to `area`, and returns the map's band, which holds until the next call. */
DplSheet dpl_bust_place (DplBust *bust, DplRect area, DplViewpoint viewpoint);

/* The bare skin goes under the map; the shading, the neck and the outline go over it. */
void dpl_bust_paint_under (const DplBust *bust, cairo_t *cr, const DplStyle *style);
void dpl_bust_paint_over (const DplBust *bust, cairo_t *cr, const DplStyle *style);
