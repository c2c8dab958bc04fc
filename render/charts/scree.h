/* The scree plot: each eigenvalue's share of a cycle, on a logarithmic scale. */
#pragma once

#include "engine/study/result.h"
#include "render/style.h"

/* `cycle` is the result's median beat or one of its beats, or NULL. */
void dpl_scree_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplResult *result,
                      const DplCycle *cycle);
double dpl_scree_get_height (const DplStyle *style, double width, const DplResult *result, const DplCycle *cycle);
void dpl_scree_append_csv (GString *csv, const DplCycle *cycle);
