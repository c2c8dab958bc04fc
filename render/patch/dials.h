/* Each electrode's gradient as the path of its x and y, with an arrow to where it is largest. All are on one scale.
 */
#pragma once

#include "engine/patch/patches.h"
#include "render/style.h"

/* `inputs` holds x and y of each, band-passed. */
void dpl_dials_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplBlock *inputs,
                      const DplPatches *electrodes);
