#include "engine/vector/rest.h"

#define RATE_HZ 500.0
#define N_SEEDS 40

/* A random walk whose steps shrink towards sample 160. */
static DplBlock *
make_walk (guint32 seed, guint n_leads)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  DplBlock *block = dpl_block_new (n_leads, (DplSpan){ 100, 220 }, RATE_HZ);

  for (guint lead = 0; lead < n_leads; lead++) {
    double mv = g_rand_double_range (random, -1, 1);

    for (gsize i = 0; i < block->length; i++) {
      mv += g_rand_double_range (random, -1, 1) * (0.004 + 0.001 * fabs ((double) i - 60));
      dpl_block_lead (block, lead)[i] = (float) mv;
    }
  }
  return block;
}

/* The definition, word for word. */
static DplRest
search_by_brute_force (const DplBlock *block, const DplRestSearch *how)
{
  const gsize n = (gsize) lround (how->window_s * RATE_HZ);
  DplRest best = { .spread_mv = INFINITY };

  for (gsize start = 0; start + n <= block->length; start++) {
    DplRest rest = { { block->span.start + (gint64) start, block->span.start + (gint64) (start + n) } };
    double weights[64], total = 0;

    for (gsize i = 0; i < n; i++)
      total += weights[i] = how->weighted ? pow (sin (G_PI * ((double) i + 0.5) / (double) n), 2) : 1;
    for (gsize i = 0; i < n; i++)
      for (guint lead = 0; lead < block->n_leads; lead++)
        rest.centre_mv[lead] += weights[i] / total * dpl_block_lead (block, lead)[start + i];
    for (gsize i = 0; i < n; i++) {
      double distance = 0;

      for (guint lead = 0; lead < block->n_leads; lead++)
        distance = hypot (distance, dpl_block_lead (block, lead)[start + i] - rest.centre_mv[lead]);
      rest.spread_mv += weights[i] / total * pow (distance, how->spread == DPL_SPREAD_DEVIATION ? 2 : 1);
    }
    rest.spread_mv = pow (rest.spread_mv, how->spread == DPL_SPREAD_DEVIATION ? 0.5 : 1);
    if (rest.spread_mv < best.spread_mv)
      best = rest;
  }
  return best;
}

static void
test_equals_brute_force (void)
{
  for (guint32 seed = 0; seed < N_SEEDS; seed++) {
    const DplRestSearch how = { 0.006 + 0.002 * seed, seed % 2, seed / 2 % 2 };
    g_autoptr (DplBlock) block = make_walk (seed, 2 + seed % 11);
    const DplRest expected = search_by_brute_force (block, &how);
    DplRest rest;

    g_assert_true (dpl_rest_find (block, (DplSpan){ 0, 1000 }, &how, &rest));
    g_assert_cmpint (rest.span.start, ==, expected.span.start);
    g_assert_cmpfloat_with_epsilon (rest.spread_mv, expected.spread_mv, 1e-9);
    for (guint lead = 0; lead < block->n_leads; lead++)
      g_assert_cmpfloat_with_epsilon (rest.centre_mv[lead], expected.centre_mv[lead], 1e-9);
  }
}

static void
move_point (const double from[3], double yaw, double pitch, double to[3])
{
  const double x = cos (yaw) * from[0] - sin (yaw) * from[1], y = sin (yaw) * from[0] + cos (yaw) * from[1];

  to[0] = x + 0.7;
  to[1] = cos (pitch) * y - sin (pitch) * from[2] - 1.3;
  to[2] = sin (pitch) * y + cos (pitch) * from[2] + 0.2;
}

static void
test_follows_rotation_and_shift (void)
{
  for (guint32 seed = 0; seed < N_SEEDS; seed++) {
    const DplRestSearch how = { 0.02, .coarse_first = seed % 2 };
    g_autoptr (DplBlock) block = make_walk (seed, 3), moved = make_walk (seed, 3);
    DplRest before, after;
    double point[3];

    for (gsize i = 0; i < block->length; i++) {
      const double from[] = { block->mv[i], dpl_block_lead (block, 1)[i], dpl_block_lead (block, 2)[i] };

      move_point (from, seed, 0.3 * seed, point);
      for (guint axis = 0; axis < 3; axis++)
        dpl_block_lead (moved, axis)[i] = (float) point[axis];
    }
    g_assert_true (dpl_rest_find (block, block->span, &how, &before) &&
                   dpl_rest_find (moved, block->span, &how, &after));
    g_assert_cmpint (after.span.start, ==, before.span.start);
    move_point (before.centre_mv, seed, 0.3 * seed, point);
    for (guint axis = 0; axis < 3; axis++)
      g_assert_cmpfloat_with_epsilon (after.centre_mv[axis], point[axis], 1e-6);
  }
}

/* X is a cubic that is flat at sample 47, with a 40 uV blip at sample 55 that falls back. */
static void
test_coarse_search_and_z_point (void)
{
  const DplRestSearch how = { 0.018, .coarse_first = TRUE };
  g_autoptr (DplBlock) block = dpl_block_new (2, (DplSpan){ 0, 100 }, RATE_HZ);
  DplRest rest;
  gint64 z = 0;

  dpl_block_fill (block, 0.5F);
  for (int i = 0; i < 100; i++)
    block->mv[i] = (float) (1e-5 * pow (i - 47, 3) + (i == 55 ? 0.04 : 0));
  g_assert_true (dpl_rest_find (block, block->span, &how, &rest));
  g_assert_cmpint (rest.span.start, ==, 43);
  g_assert_true (dpl_rest_is_true (&rest));
  g_assert_cmpfloat (dpl_rest_get_epsilon_mv (&rest), ==, 0.03);
  g_assert_true (dpl_rest_find_z (block, &rest, 0.03, 99, &z));
  g_assert_cmpint (z, ==, 47 + 15); /* 15 is the least whole number whose cube reaches 3000 */
  g_assert_false (dpl_rest_find_z (block, &rest, 5, 99, &z));
}

static void
test_no_rest (void)
{
  const DplRestSearch how = DPL_REST_SEARCH_DEFAULT;
  g_autoptr (DplBlock) circle = dpl_block_new (2, (DplSpan){ 0, 60 }, RATE_HZ);
  DplRest rest;

  for (gsize i = 0; i < circle->length; i++) {
    dpl_block_lead (circle, 0)[i] = (float) cos (0.1 * (double) i);
    dpl_block_lead (circle, 1)[i] = (float) sin (0.1 * (double) i);
  }
  g_assert_true (dpl_rest_find (circle, circle->span, &how, &rest));
  g_assert_false (dpl_rest_is_true (&rest));
  g_assert_false (dpl_rest_find (circle, (DplSpan){ 0, 9 }, &how, &rest));
  for (gsize i = 0; i < circle->length; i += 9)
    circle->mv[i] = NAN;
  g_assert_false (dpl_rest_find (circle, circle->span, &how, &rest));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/rest/equals-brute-force", test_equals_brute_force);
  g_test_add_func ("/rest/follows-rotation-and-shift", test_follows_rotation_and_shift);
  g_test_add_func ("/rest/coarse-search-and-z-point", test_coarse_search_and_z_point);
  g_test_add_func ("/rest/no-rest", test_no_rest);
  return g_test_run ();
}
