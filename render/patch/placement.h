/* The patches and the chest electrodes on a torso, seen from the front, the left and the back. */
#pragma once

#include "engine/patch/patches.h"
#include "render/style.h"

typedef struct DplPlacementPicture DplPlacementPicture;

DplPlacementPicture *dpl_placement_picture_new (void);
void dpl_placement_picture_free (DplPlacementPicture *picture);

/* Lays it out in `area`, and draws the bare torso with the electrodes of `wired`. */
void dpl_placement_paint_torso (DplPlacementPicture *picture, cairo_t *cr, const DplStyle *style, DplRect area,
                                DplLeadSet wired);

/* Over that, the patches that are placed. `selected` may be -1. */
void dpl_placement_paint_patches (const DplPlacementPicture *picture, cairo_t *cr, const DplStyle *style,
                                  const DplPatches *patches, int selected);

/* The site that is drawn at a point; returns FALSE if there is none. */
gboolean dpl_placement_locate (const DplPlacementPicture *picture, double x, double y, DplSite *site);

/* The patch that is drawn at a point, or -1. */
int dpl_placement_pick (const DplPlacementPicture *picture, const DplPatches *patches, double x, double y);

/* "18° round, 11 cm below V1; turned 0°; 3 sensors 5 cm apart", translated. */
char *dpl_placement_describe (const DplPatch *patch);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplPlacementPicture, dpl_placement_picture_free)
