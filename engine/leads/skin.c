#include "engine/leads/skin.h"

#include "engine/leads/published.h"

#include <math.h>
#include <string.h>

/* The share of a lead's power that a uniform conductor cannot explain. */
#define MODEL_NOISE 0.02

/* Kors's matrix, which was fitted to real people, tells something of the back and the neck. But Frank's network has
 * other gains in a uniform conductor than in a body, so X, Y and Z count only as half signal. */
#define FRANK_NOISE 1.0

/* How far chest electrodes lie from their places, along each direction: all together, and each on its own. */
#define SHARED_MISPLACEMENT_CM 1.0
#define OWN_MISPLACEMENT_CM 0.7

/* The reach of what is peculiar to one electrode: about half the way to the next. */
#define BUMP_CM 1.5
#define BUMP_END_CM (5 * BUMP_CM)

static double
distance_cm (const double a[3], const double b[3])
{
  return sqrt ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]));
}

static double
get_nearness (const double a[3], const double b[3])
{
  const double apart_cm = distance_cm (a, b);

  return apart_cm < BUMP_END_CM ? exp (-0.5 * apart_cm * apart_cm / (BUMP_CM * BUMP_CM)) : 0;
}

/* Adds the noise that comes of moving the chest electrodes along `step`. */
static void
add_misplacement (DplSkin *skin, DplSite step)
{
  float slopes[DPL_N_CHEST_LEADS][DPL_N_MODES];

  for (guint i = 0; i < DPL_N_CHEST_LEADS; i++) {
    const DplSite moved = { skin->sites[i].angle_deg + step.angle_deg, skin->sites[i].height_cm + step.height_cm };
    double point_cm[3];

    dpl_torso_get_point (moved, point_cm, NULL);
    dpl_field_at_site (moved, slopes[i]);

    const float per_cm = (float) (1 / distance_cm (point_cm, skin->points_cm[i]));
    for (guint mode = 0; mode < DPL_N_MODES; mode++)
      slopes[i][mode] = (slopes[i][mode] - skin->fields[DPL_LEAD_V1 + i][mode]) * per_cm;
  }
  for (guint i = 0; i < DPL_N_CHEST_LEADS; i++)
    for (guint j = 0; j < DPL_N_CHEST_LEADS; j++)
      skin->noise[DPL_LEAD_V1 + i][DPL_LEAD_V1 + j] +=
          dpl_field_dot (slopes[i], slopes[j]) * (SHARED_MISPLACEMENT_CM * SHARED_MISPLACEMENT_CM +
                                                  (i == j ? OWN_MISPLACEMENT_CM * OWN_MISPLACEMENT_CM : 0));
}

static void
find_gains (DplSkin *skin)
{
  const DplLeadSet used = skin->leads | DPL_LEADS_XYZ;
  double inverse[DPL_N_LEADS][DPL_N_LEADS];
  DplLeadMatrix kors;

  DPL_FOR_EACH_LEAD (a, used)
    DPL_FOR_EACH_LEAD (b, used)
      inverse[a][b] =
          dpl_field_dot (skin->fields[a], skin->fields[b]) * (a == b && a >= DPL_LEAD_X ? 1 + FRANK_NOISE : 1) +
          skin->noise[a][b];
  dpl_lead_square_invert (inverse, used);
  dpl_published_find ("kors", &kors);
  DPL_FOR_EACH_LEAD (lead, skin->leads)
    DPL_FOR_EACH_LEAD (other, used) {
      double weight = inverse[other][lead];

      DPL_FOR_EACH_LEAD (axis, DPL_LEADS_XYZ)
        weight += inverse[other][axis] * kors.weights[axis][lead];
      for (guint mode = 0; mode < DPL_N_MODES; mode++)
        skin->gains[lead][mode] += (float) weight * skin->fields[other][mode];
    }
}

static void
find_bumps (DplSkin *skin)
{
  const DplLeadSet chest = skin->leads & DPL_LEADS_CHEST;
  double inverse[DPL_N_LEADS][DPL_N_LEADS];

  DPL_FOR_EACH_LEAD (a, chest)
    DPL_FOR_EACH_LEAD (b, chest)
      inverse[a][b] = get_nearness (skin->points_cm[a - DPL_LEAD_V1], skin->points_cm[b - DPL_LEAD_V1]);
  dpl_lead_square_invert (inverse, chest);
  DPL_FOR_EACH_LEAD (electrode, chest)
    DPL_FOR_EACH_LEAD (lead, skin->leads) {
      const double missed =
          (double) (electrode == lead) - dpl_field_dot (skin->fields[electrode], skin->gains[lead]);

      DPL_FOR_EACH_LEAD (bump, chest)
        skin->bumps[bump - DPL_LEAD_V1][lead] += inverse[bump][electrode] * missed;
    }
}

void
dpl_skin_init (DplSkin *skin, DplLeadSet more)
{
  DplElectrode electrodes[DPL_MAX_ELECTRODES];
  const guint first = dpl_torso_list_electrodes (DPL_LEADS_CHEST, electrodes) - DPL_N_CHEST_LEADS;

  *skin = (DplSkin){ .leads = DPL_LEADS_EIGHT | (more & DPL_LEADS_CHEST) };
  dpl_field_in_leads (skin->fields);
  for (guint i = 0; i < DPL_N_CHEST_LEADS; i++) {
    skin->sites[i] = electrodes[first + i].site;
    dpl_torso_get_point (skin->sites[i], skin->points_cm[i], NULL);
  }
  DPL_FOR_EACH_LEAD (lead, DPL_LEADS_ALL)
    skin->noise[lead][lead] = MODEL_NOISE * dpl_field_dot (skin->fields[lead], skin->fields[lead]);
  add_misplacement (skin, (DplSite){ .angle_deg = 0.5 });
  add_misplacement (skin, (DplSite){ .height_cm = 0.1 });
  find_gains (skin);
  find_bumps (skin);
}

void
dpl_skin_estimate (const DplSkin *skin, DplSite site, DplSkinEstimate *estimate)
{
  double point_cm[3];

  memset (estimate, 0, sizeof *estimate);
  dpl_torso_get_point (site, point_cm, NULL);
  dpl_field_at_site (site, estimate->modes);
  DPL_FOR_EACH_LEAD (lead, skin->leads)
    estimate->weights[lead] = dpl_field_dot (estimate->modes, skin->gains[lead]);
  DPL_FOR_EACH_LEAD (electrode, skin->leads & DPL_LEADS_CHEST) {
    const guint i = electrode - DPL_LEAD_V1;

    estimate->nearness[i] = get_nearness (point_cm, skin->points_cm[i]);
    for (guint lead = 0; estimate->nearness[i] > 0 && lead < DPL_N_LEADS; lead++)
      estimate->weights[lead] += estimate->nearness[i] * skin->bumps[i][lead];
  }
}

static double
get_noise (const DplSkin *skin, const double a[DPL_N_LEADS], const double b[DPL_N_LEADS])
{
  double sum = 0;

  for (guint i = 0; i < DPL_N_LEADS; i++)
    for (guint j = 0; a[i] != 0 && j < DPL_N_LEADS; j++)
      sum += a[i] * skin->noise[i][j] * b[j];
  return sum;
}

static void
add_fields (const DplSkin *skin, const double weights[DPL_N_LEADS], float sign, float *restrict modes)
{
  for (guint lead = 0; lead < DPL_N_LEADS; lead++) {
    const float weight = sign * (float) weights[lead];

    if (weight != 0)
      for (guint mode = 0; mode < DPL_N_MODES; mode++)
        modes[mode] += weight * skin->fields[lead][mode];
  }
}

double
dpl_skin_get_uncertainty (const DplSkin *skin, const DplSkinEstimate *estimate, DplLeadSet measured)
{
  const double power = dpl_field_dot (estimate->modes, estimate->modes);
  float missed[DPL_N_MODES];
  double nearness = 0;

  memcpy (missed, estimate->modes, sizeof missed);
  add_fields (skin, estimate->weights, -1, missed);
  DPL_FOR_EACH_LEAD (electrode, measured & DPL_LEADS_CHEST)
    nearness = MAX (nearness, estimate->nearness[electrode - DPL_LEAD_V1]);

  /* At a measured electrode, its noise is the site's own and no error. */
  const double noise = get_noise (skin, estimate->weights, estimate->weights) + MODEL_NOISE * power;
  const double error = dpl_field_dot (missed, missed) + (1 - nearness * nearness) * noise;

  return MIN (sqrt (error / ((1 + MODEL_NOISE) * power)), 1);
}

double
dpl_skin_get_covariance (const DplSkin *skin, const double a[DPL_N_LEADS], const double b[DPL_N_LEADS])
{
  float in_a[DPL_N_MODES] = { 0 }, in_b[DPL_N_MODES] = { 0 };

  add_fields (skin, a, 1, in_a);
  add_fields (skin, b, 1, in_b);
  return dpl_field_dot (in_a, in_b) + get_noise (skin, a, b);
}
