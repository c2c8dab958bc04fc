/* The body-surface map at the cursor, unrolled unless told otherwise.
 *
 * Properties, as in DplMapOptions: "kind" (DplMapKind); "layout" (DplMapLayout); "azimuth", "elevation", "zoom"
 * (double); "fixed-scale", "electrodes", "uncertainty" (boolean). */
#pragma once

#include "render/space/map.h"
#include "widgets/canvas.h"

#define DPL_TYPE_MAP_VIEW (dpl_map_view_get_type ())
G_DECLARE_FINAL_TYPE (DplMapView, dpl_map_view, DPL, MAP_VIEW, DplCanvas)

GtkWidget *dpl_map_view_new (DplViewModel *model);
const DplMapOptions *dpl_map_view_get_options (DplMapView *self);
