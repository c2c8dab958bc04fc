/* The anatomical axes of a scene, with their grid and voltage ticks. */
#pragma once

#include "render/space/scene.h"

/* A voltage, with the decimals that multiples of `step_mv` need: in microvolts if the step is under 0.05 mV. */
char *dpl_axes_format (double value_mv, double step_mv, gboolean with_unit);

/* "Left", "Feet", "Back" for the positive ends of axes 0 to 2, and their opposites. Translated. */
const char *dpl_axes_name_end (guint axis, gboolean positive);

/* Adds axes through `origin`, out to `radius` from the camera's target. The grid lies in the horizontal plane, or
 * in the plane that faces the camera. Labels are added in turn, so what matters more must come first. */
void dpl_axes_add_grid (DplScene *scene, DplVector origin, double radius, double step_mv);
void dpl_axes_add (DplScene *scene, DplVector origin, double radius, double step_mv);
