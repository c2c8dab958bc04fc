/* The heart's field on the model torso, as a sum of a few patterns on the skin: its modes.
 *
 * The modes are the principal components of the fields of sources spread through the heart, over hearts that lie a
 * little differently. They are against Wilson's terminal, and scaled so that over such sources their coefficients
 * are independent, with a variance of 1. solve-torso.c works them out when Dipole is built. */
#pragma once

#include "engine/leads/torso.h"

#define DPL_N_MODES 32

/* Each mode's potential at a site. */
void dpl_field_at_site (DplSite site, float modes[DPL_N_MODES]);

/* Each mode's potential in each lead. */
void dpl_field_in_leads (float modes[DPL_N_LEADS][DPL_N_MODES]);

/* The modes' coefficients for a dipole within 3.5 cm, along each axis, of the heart's middle. `offset_cm` is from
 * there. A moment of 1 gives about 1 mV in Frank's lead of the same direction. */
void dpl_field_of_dipole (const double offset_cm[3], const double moment[3], float coefficients[DPL_N_MODES]);

static inline float
dpl_field_dot (const float a[DPL_N_MODES], const float b[DPL_N_MODES])
{
  float sums[4] = { 0 };

  for (guint i = 0; i < DPL_N_MODES; i += 4)
    for (guint lane = 0; lane < 4; lane++)
      sums[lane] += a[i + lane] * b[i + lane];
  return sums[0] + sums[1] + sums[2] + sums[3];
}
