/* The QRS and T area vectors in a scene, with the angle between them and their sum, the ventricular gradient. */
#pragma once

#include "render/space/key.h"

/* The arrows are in mV ms, on a scale of their own that keeps them within `radius` of the camera's target. Nothing
 * is added if either area is absent. */
void dpl_gradient_add (const DplCycle *cycle, DplScene *scene, double radius, double weight, double opacity);
void dpl_gradient_add_to_key (const DplCycle *cycle, DplKey *key);
