/* The small figure that shows from where the patient is seen. */
#pragma once

#include "render/space/camera.h"
#include "render/style.h"

void dpl_mannequin_paint (cairo_t *cr, const DplStyle *style, DplRect area, DplViewpoint viewpoint);

/* A point of the model torso's skin, in centimetres, and unless `normal` is NULL its outward normal. */
DplVector dpl_mannequin_get_skin (double angle_deg, double height_cm, DplVector *normal);
