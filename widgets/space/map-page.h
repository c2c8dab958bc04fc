/* The Map page: the map unrolled and on a torso, its controls, and the waveform of the chosen site to scrub.
 *
 * It has the properties of DplMapView. */
#pragma once

#include "render/space/map.h"
#include "widgets/space/panel.h"

#define DPL_TYPE_MAP_PAGE (dpl_map_page_get_type ())
G_DECLARE_FINAL_TYPE (DplMapPage, dpl_map_page, DPL, MAP_PAGE, DplSpacePanel)

GtkWidget *dpl_map_page_new (DplViewModel *model);
const DplMapOptions *dpl_map_page_get_options (DplMapPage *self);

/* Marks the sites of a CSV file (name, angle_deg, height_cm) on the map. On failure the old ones stay. */
gboolean dpl_map_page_load_sites (DplMapPage *self, const char *path, GError **error);

/* NULL if none are marked. */
const char *dpl_map_page_get_sites_path (DplMapPage *self);
