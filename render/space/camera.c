#include "render/space/camera.h"

#include "engine/vector/shape.h"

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

DplViewpoint
dpl_viewpoint_from_loop (const DplCycle *cycle, DplWave wave)
{
  const DplVector oblique = dpl_camera_make (DPL_VIEWPOINT_OBLIQUE, DPL_VEC3_ZERO, (DplPoint){ 0, 0 }, 1).ahead;
  const DplVector normal = dpl_vec3_unit (dpl_loop_shape_measure (cycle, wave).normal);
  const DplVector ahead = dpl_vec3_scale (normal, dpl_vec3_dot (normal, oblique) < 0 ? -1 : 1);

  if (!dpl_vec3_is_finite (ahead))
    return DPL_VIEWPOINT_OBLIQUE;
  return (DplViewpoint){ atan2 (-ahead.x, ahead.z) * 180 / G_PI,
                         atan2 (ahead.y, hypot (ahead.x, ahead.z)) * 180 / G_PI, 1 };
}

DplCamera
dpl_camera_make (DplViewpoint viewpoint, DplVector target, DplPoint centre, double scale)
{
  const double azimuth = viewpoint.azimuth_deg * G_PI / 180, elevation = viewpoint.elevation_deg * G_PI / 180;
  const DplVector right = { cos (azimuth), 0, sin (azimuth) };
  const DplVector ahead = { -sin (azimuth) * cos (elevation), sin (elevation), cos (azimuth) * cos (elevation) };

  return (DplCamera){ right, dpl_vec3_cross (ahead, right), ahead, target, centre, scale };
}
