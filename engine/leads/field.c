#include "engine/leads/field-tables.h"

#include <math.h>
#include <string.h>

static void
add_scaled (float *restrict sum, double weight, const float *restrict modes)
{
  for (guint i = 0; i < DPL_N_MODES; i++)
    sum[i] += (float) weight * modes[i];
}

/* Catmull-Rom weights of the four points round a position; returns the first one's index. */
static int
cubic_weights (double position, double weights[4])
{
  const double t = position - floor (position), s = 1 - t;

  weights[0] = -0.5 * t * s * s;
  weights[1] = 1 + t * t * (1.5 * t - 2.5);
  weights[2] = 1 + s * s * (1.5 * s - 2.5);
  weights[3] = -0.5 * s * t * t;
  return (int) floor (position) - 1;
}

void
dpl_field_at_site (DplSite site, float modes[DPL_N_MODES])
{
  g_return_if_fail (isfinite (site.angle_deg) && isfinite (site.height_cm));

  const double up = (site.height_cm - DPL_TORSO_BOTTOM_CM) / (DPL_TORSO_TOP_CM - DPL_TORSO_BOTTOM_CM);
  const double turns = site.angle_deg / 360;
  double by_row[4], by_column[4];
  const int first_row = cubic_weights (CLAMP (up, 0, 1) * (DPL_FIELD_ROWS - 1), by_row);
  const int first_column = cubic_weights ((turns - floor (turns) + 1) * DPL_FIELD_COLUMNS, by_column);

  memset (modes, 0, DPL_N_MODES * sizeof *modes);
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++)
      add_scaled (modes, by_row[i] * by_column[j],
                  dpl_field_skin[CLAMP (first_row + i, 0, DPL_FIELD_ROWS - 1) * DPL_FIELD_COLUMNS +
                                 (first_column + j) % DPL_FIELD_COLUMNS]);
}

void
dpl_field_in_leads (float modes[DPL_N_LEADS][DPL_N_MODES])
{
  DplElectrode electrodes[DPL_MAX_ELECTRODES];
  float at_electrodes[DPL_MAX_ELECTRODES][DPL_N_MODES];
  double weights[DPL_MAX_ELECTRODES];

  memset (modes, 0, DPL_N_LEADS * sizeof *modes);
  for (DplLead lead = 0; lead < DPL_N_LEADS; lead++) {
    dpl_torso_get_lead_network (lead, electrodes, weights);
    for (guint i = 0; i < DPL_MAX_ELECTRODES; i++) {
      if (lead == 0)
        dpl_field_at_site (electrodes[i].site, at_electrodes[i]);
      if (weights[i] != 0)
        add_scaled (modes[lead], weights[i], at_electrodes[i]);
    }
  }
}

void
dpl_field_of_dipole (const double offset_cm[3], const double moment[3], float coefficients[DPL_N_MODES])
{
  double parabola[3][3];

  for (guint axis = 0; axis < 3; axis++) {
    const double t = CLAMP (offset_cm[axis] / DPL_FIELD_LATTICE_CM, -1, 1);

    parabola[axis][0] = t * (t - 1) / 2;
    parabola[axis][1] = 1 - t * t;
    parabola[axis][2] = t * (t + 1) / 2;
  }
  memset (coefficients, 0, DPL_N_MODES * sizeof *coefficients);
  for (guint node = 0; node < DPL_FIELD_NODES; node++)
    for (guint axis = 0; axis < 3; axis++)
      add_scaled (coefficients,
                  parabola[0][node % 3] * parabola[1][node / 3 % 3] * parabola[2][node / 9] * moment[axis],
                  dpl_field_dipoles[3 * node + axis]);
}
