#include "render/space/camera.h"

DplViewpoint
dpl_viewpoint_from_plane (DplPlaneView plane)
{
  static const DplViewpoint viewpoints[] = {
    [DPL_PLANE_VIEW_FRONTAL] = { 0, 0, 1 },
    [DPL_PLANE_VIEW_HORIZONTAL] = { 0, 90, 1 },
    [DPL_PLANE_VIEW_LEFT_SAGITTAL] = { 90, 0, 1 },
    [DPL_PLANE_VIEW_RIGHT_SAGITTAL] = { -90, 0, 1 },
  };

  return viewpoints[plane];
}

DplCamera
dpl_camera_make (DplViewpoint viewpoint, DplVector target, DplPoint centre, double scale)
{
  const double azimuth = viewpoint.azimuth_deg * G_PI / 180, elevation = viewpoint.elevation_deg * G_PI / 180;
  const DplVector right = { cos (azimuth), 0, sin (azimuth) };
  const DplVector ahead = { -sin (azimuth) * cos (elevation), sin (elevation), cos (azimuth) * cos (elevation) };

  return (DplCamera){ right, dpl_vec3_cross (ahead, right), ahead, target, centre, scale };
}
