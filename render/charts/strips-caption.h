/* What is printed under the strips: scale, filters, estimates and keys. */
#pragma once

#include "render/charts/strips-page.h"

/* Fills in the caption of a page whose cells, speed and gain are set. `used` is the layout that it has. */
void dpl_strips_write_caption (DplStripsPage *page, const DplStyle *style, const DplResult *result, DplLayout used);
