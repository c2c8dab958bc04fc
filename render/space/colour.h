/* Tints. */
#pragma once

#include "render/style.h"

/* From `a` at share 0 to `b` at 1. */
static inline DplColour
dpl_colour_mix (DplColour a, DplColour b, double share)
{
  return (DplColour){ a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                      a.blue + share * (b.blue - a.blue), a.alpha + share * (b.alpha - a.alpha) };
}
