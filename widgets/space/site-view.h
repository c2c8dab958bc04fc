/* The waveform at a map's chosen site. Dragging along it, or Left and Right, moves the cursor. */
#pragma once

#include "widgets/space/map-view.h"

#define DPL_TYPE_SITE_VIEW (dpl_site_view_get_type ())
G_DECLARE_FINAL_TYPE (DplSiteView, dpl_site_view, DPL, SITE_VIEW, DplCanvas)

GtkWidget *dpl_site_view_new (DplMapView *map);
