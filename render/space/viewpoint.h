/* Where a 3D picture is seen from. The projection is parallel, so that one scale holds all over the picture. */
#pragma once

#include "engine/vector/cycle.h"

typedef struct {
  double azimuth_deg;   /* round the patient: 0 from the front, 90 from the left, 180 from behind */
  double elevation_deg; /* 0 level, 90 from above */
  double zoom;          /* 1 fits the picture to its area */
} DplViewpoint;

/* From here, few hearts show their R loop edge on. */
#define DPL_VIEWPOINT_OBLIQUE ((DplViewpoint){ 35, 33, 1 })
#define DPL_ZOOM_LEAST 0.25
#define DPL_ZOOM_MOST 16.0

/* In their conventional orientations. */
typedef enum {
  DPL_PLANE_VIEW_FRONTAL,        /* from the front: the patient's left is to the right */
  DPL_PLANE_VIEW_HORIZONTAL,     /* from above: the back is at the top */
  DPL_PLANE_VIEW_LEFT_SAGITTAL,  /* from the left: the back is to the right */
  DPL_PLANE_VIEW_RIGHT_SAGITTAL, /* from the right: the back is to the left */
} DplPlaneView;

DplViewpoint dpl_viewpoint_from_plane (DplPlaneView plane);

/* Face on to the plane of a loop, from the side nearer to the oblique view; that view if there is no such loop. */
DplViewpoint dpl_viewpoint_from_loop (const DplCycle *cycle, DplWave wave);
