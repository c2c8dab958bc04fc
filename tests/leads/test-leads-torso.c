#include "engine/leads/conductor.h"
#include "engine/leads/field.h"
#include "engine/leads/identities.h"

#include <math.h>

static double
dot (const double a[3], const double b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Evenly spread, along a spiral at the golden angle. */
static GArray *
cover_sphere (guint n, double radius)
{
  GArray *points = g_array_new (FALSE, FALSE, sizeof (DplArrow));

  for (guint i = 0; i < n; i++) {
    const double z = 1 - (2 * i + 1.0) / n, angle = i * G_PI * (3 - sqrt (5));
    const double x = sqrt (1 - z * z) * cos (angle), y = sqrt (1 - z * z) * sin (angle);
    const DplArrow point = { { radius * x, radius * y, radius * z }, { x, y, z } };

    g_array_append_val (points, point);
  }
  return points;
}

/* The closed form on the surface of an insulated unit sphere (Frank 1952), whose mean is 0. */
static double
analytic_potential (const DplArrow *dipole, const double at[3])
{
  const double offset[3] = { at[0] - dipole->at[0], at[1] - dipole->at[1], at[2] - dipole->at[2] };
  const double d = sqrt (dot (offset, offset)), along = dot (dipole->along, offset);

  return (2 * along / (d * d * d) + (along + d * dot (dipole->along, at)) / (d * (d + dot (at, offset)))) /
         (4 * G_PI);
}

static void
test_sphere (void)
{
  static const DplArrow dipoles[] = { { { 0, 0, 0 }, { 0, 0, 1 } },
                                      { { 0.3, 0, 0 }, { 1, 0, 0 } },
                                      { { 0.3, -0.2, 0.35 }, { 0.5, 1, -0.3 } },
                                      { { 0, 0.6, 0 }, { 1, 0, 0 } } };
  g_autoptr (GArray) skin = cover_sphere (700, 1), images = cover_sphere (220, 1.6), probes = cover_sphere (101, 1);
  g_autoptr (DplConductor) conductor = dpl_conductor_new (skin, images, probes);

  for (const DplArrow *dipole = dipoles; dipole < dipoles + G_N_ELEMENTS (dipoles); dipole++) {
    double found[101], mean = 0, error = 0, power = 0;

    g_assert_cmpfloat (dpl_conductor_solve (conductor, dipole, 1, found), <, 0.05);
    for (guint i = 0; i < probes->len; i++) {
      const double expected = analytic_potential (dipole, g_array_index (probes, DplArrow, i).at);

      power += expected * expected;
      found[i] -= expected;
      mean += found[i] / probes->len;
    }
    for (guint i = 0; i < probes->len; i++)
      error += (found[i] - mean) * (found[i] - mean);
    g_test_message ("relative error %.2g", sqrt (error / power));
    g_assert_cmpfloat (sqrt (error / power), <, 0.003);
  }
}

static void
test_normals (void)
{
  for (int height = -38; height < 24; height += 3)
    for (int angle = -20; angle < 380; angle += 25) {
      double at[3], normal[3], round[3], up[3];

      dpl_torso_get_point ((DplSite){ angle, height }, at, normal);
      dpl_torso_get_point ((DplSite){ angle + 0.01, height }, round, NULL);
      dpl_torso_get_point ((DplSite){ angle, height + 0.002 }, up, NULL);
      g_assert_cmpfloat_with_epsilon (dot (normal, normal), 1, 1e-9);
      g_assert_cmpfloat_with_epsilon (dot (normal, round), dot (normal, at), 2e-5);
      g_assert_cmpfloat_with_epsilon (dot (normal, up), dot (normal, at), 2e-5);
      g_assert_cmpfloat (normal[0] * at[0] + normal[2] * at[2], >, 0);
    }
}

/* Frank designed his network to be orthogonal with equal gains, on a uniform torso of his own. */
static void
test_frank_network (void)
{
  float leads[DPL_N_LEADS][DPL_N_MODES], source[DPL_N_MODES];

  dpl_field_in_leads (leads);
  for (guint axis = 0; axis < 3; axis++) {
    dpl_field_of_dipole ((double[3]){ 0 }, (double[3]){ axis == 0, axis == 1, axis == 2 }, source);
    for (guint lead = 0; lead < 3; lead++)
      g_assert_cmpfloat_with_epsilon (dpl_field_dot (leads[DPL_LEAD_X + lead], source), lead == axis, 0.2);
  }
}

static void
test_wilson_terminal (void)
{
  DplElectrode electrodes[DPL_MAX_ELECTRODES];
  float limbs[3][DPL_N_MODES];

  g_assert_cmpuint (dpl_torso_list_electrodes (DPL_LEAD_BIT (DPL_LEAD_I), electrodes), ==, 2);
  g_assert_cmpuint (dpl_torso_list_electrodes (DPL_LEADS_XYZ, electrodes), ==, 7);
  g_assert_cmpuint (dpl_torso_list_electrodes (DPL_LEADS_LIMB, electrodes), ==, 3);
  for (guint i = 0; i < 3; i++)
    dpl_field_at_site (electrodes[i].site, limbs[i]);
  for (guint mode = 0; mode < DPL_N_MODES; mode++)
    g_assert_cmpfloat_with_epsilon (limbs[0][mode] + limbs[1][mode] + limbs[2][mode], 0, 1e-3);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/torso/dipole-in-a-sphere", test_sphere);
  g_test_add_func ("/torso/normals", test_normals);
  g_test_add_func ("/torso/frank-network", test_frank_network);
  g_test_add_func ("/torso/wilson-terminal", test_wilson_terminal);
  return g_test_run ();
}
