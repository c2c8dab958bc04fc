#include "engine/leads/torso.h"

#include "engine/leads/identities.h"

#include <math.h>
#include <string.h>

/* Each level is a superellipse, a little squarer than an ellipse, as a chest is. The levels are the control points
 * of a cubic B-spline, drawn after the proportions of an average adult. */
#define LEVEL_STEP_CM 4.0

typedef struct {
  double half_width_cm, front_cm, back_cm, exponent;
} Level;

static const Level levels[] = {
  { 17.0, 10.0, 10.8, 2.4 }, /* -44 */
  { 16.8, 10.2, 10.6, 2.4 }, /* -40, the hips */
  { 16.4, 10.5, 10.2, 2.4 }, { 15.8, 10.8, 9.7, 2.4 },  { 15.1, 11.0, 9.3, 2.4 },
  { 14.6, 11.0, 9.2, 2.4 }, /* -24, the waist */
  { 14.6, 11.0, 9.4, 2.4 },  { 14.9, 11.1, 9.8, 2.5 },  { 15.3, 11.2, 10.3, 2.5 },
  { 15.7, 11.3, 10.7, 2.6 }, { 16.0, 11.3, 11.0, 2.6 }, { 16.3, 11.0, 11.2, 2.6 }, /* 0, V1 */
  { 16.6, 10.3, 11.2, 2.6 }, { 17.1, 9.2, 10.9, 2.6 },  { 18.0, 7.6, 10.2, 2.6 },
  { 18.6, 5.4, 8.9, 2.5 },                           /* 16, the shoulders */
  { 7.0, 4.2, 6.8, 2.1 },    { 5.2, 4.6, 6.0, 2.0 }, /* 24, the neck */
  { 5.6, 5.0, 6.0, 2.0 },
};

enum {
  RA,
  LA,
  LL,
  FIRST_CHEST,
  FRANK_A = FIRST_CHEST + DPL_LEAD_X - DPL_LEAD_V1,
  FRANK_C,
  FRANK_E,
  FRANK_I,
  FRANK_M,
  FRANK_H
};

static const DplElectrode all_electrodes[DPL_MAX_ELECTRODES] = {
  { "RA", { 270, 14 } },    { "LA", { 90, 14 } },   { "LL", { 50, -40 } },  { "V1", { 347, 0 } },
  { "V2", { 13, 0 } },      { "V3", { 31, -2.5 } }, { "V4", { 48, -5 } },   { "V5", { 69, -5 } },
  { "V6", { 92, -5 } },     { "V7", { 116, -5 } },  { "V8", { 134, -5 } },  { "V9", { 155, -5 } },
  { "V3R", { 329, -2.5 } }, { "V4R", { 312, -5 } }, { "V5R", { 291, -5 } }, { "V6R", { 268, -5 } },
  { "A", { 90, -3 } },      { "C", { 45, -3 } },    { "E", { 0, -3 } },     { "I", { 270, -3 } },
  { "M", { 180, -3 } },     { "H", { 175, 23 } },
};

/* Frank 1956. */
static const double frank_network[3][DPL_MAX_ELECTRODES] = {
  { [FRANK_A] = 0.610, [FRANK_C] = 0.171, [FRANK_I] = -0.781 },
  { [LL] = 0.655, [FRANK_M] = 0.345, [FRANK_H] = -1 },
  { [FRANK_A] = 0.133, [FRANK_M] = 0.736, [FRANK_I] = -0.264, [FRANK_E] = -0.374, [FRANK_C] = -0.231 },
};

static Level
level_at (double height_cm)
{
  const double position = (height_cm - DPL_TORSO_BOTTOM_CM) / LEVEL_STEP_CM;
  const int first = CLAMP ((int) floor (position), 0, (int) G_N_ELEMENTS (levels) - 4);
  const double t = position - first, s = 1 - t;
  const double basis[4] = { s * s * s / 6, (3 * t * t * t - 6 * t * t + 4) / 6, (3 * s * s * s - 6 * s * s + 4) / 6,
                            t * t * t / 6 };
  Level level = { 0 };

  for (int i = 0; i < 4; i++) {
    level.half_width_cm += basis[i] * levels[first + i].half_width_cm;
    level.front_cm += basis[i] * levels[first + i].front_cm;
    level.back_cm += basis[i] * levels[first + i].back_cm;
    level.exponent += basis[i] * levels[first + i].exponent;
  }
  return level;
}

static double
radius_cm (double angle, double height_cm)
{
  const Level level = level_at (height_cm);
  const double across = fabs (sin (angle)) / level.half_width_cm;
  const double along = cos (angle) > 0 ? cos (angle) / level.front_cm : -cos (angle) / level.back_cm;

  return pow (pow (across, level.exponent) + pow (along, level.exponent), -1 / level.exponent);
}

void
dpl_torso_get_point (DplSite site, double point_cm[3], double normal[3])
{
  const double angle = site.angle_deg * G_PI / 180, step = 1e-4;
  const double height = CLAMP (site.height_cm, DPL_TORSO_BOTTOM_CM, DPL_TORSO_TOP_CM);
  const double radius = radius_cm (angle, height);

  point_cm[0] = radius * sin (angle);
  point_cm[1] = -height;
  point_cm[2] = -radius * cos (angle);
  if (normal == NULL)
    return;

  const double turning =
      (radius_cm (angle + step, height) - radius_cm (angle - step, height)) / (2 * step * radius);
  const double flaring = (radius_cm (angle, height + step) - radius_cm (angle, height - step)) / (2 * step);
  const double length = sqrt (1 + turning * turning + flaring * flaring);

  normal[0] = (sin (angle) - turning * cos (angle)) / length;
  normal[1] = flaring / length;
  normal[2] = (-cos (angle) - turning * sin (angle)) / length;
}

void
dpl_torso_get_lead_network (DplLead lead, DplElectrode electrodes[DPL_MAX_ELECTRODES],
                            double weights[DPL_MAX_ELECTRODES])
{
  g_return_if_fail (lead >= 0 && lead < DPL_N_LEADS);

  double limb[DPL_N_LEADS];

  memcpy (electrodes, all_electrodes, sizeof all_electrodes);
  memset (weights, 0, DPL_MAX_ELECTRODES * sizeof *weights);
  if (lead >= DPL_LEAD_X) {
    memcpy (weights, frank_network[lead - DPL_LEAD_X], sizeof frank_network[0]);
  } else if (dpl_lead_express (lead, DPL_LEADS_LIMB, limb)) {
    weights[LA] = limb[DPL_LEAD_I];
    weights[LL] = limb[DPL_LEAD_II];
    weights[RA] = -weights[LA] - weights[LL];
  } else {
    weights[RA] = weights[LA] = weights[LL] = -1.0 / 3;
    weights[FIRST_CHEST + lead - DPL_LEAD_V1] = 1;
  }
}

guint
dpl_torso_list_electrodes (DplLeadSet leads, DplElectrode electrodes[DPL_MAX_ELECTRODES])
{
  gboolean used[DPL_MAX_ELECTRODES] = { FALSE };
  double weights[DPL_MAX_ELECTRODES];
  guint n = 0;

  DPL_FOR_EACH_LEAD (lead, leads) {
    dpl_torso_get_lead_network (lead, electrodes, weights);
    for (guint i = 0; i < DPL_MAX_ELECTRODES; i++)
      used[i] |= weights[i] != 0;
  }
  for (guint i = 0; i < DPL_MAX_ELECTRODES; i++)
    if (used[i])
      electrodes[n++] = all_electrodes[i];
  return n;
}
