/* The gradient estimators, against what they give in closed form. */
#include "engine/patch/gradient.h"

#define RATE_HZ 1000
#define STEP 100
#define LENGTH 600

/* From STEP on, A is (3, 4). R is (0, 1) or (0, -1) by turns, so it has a length and next to no integral. */
static DplBlock *
new_inputs (void)
{
  DplBlock *inputs = dpl_block_new (4, (DplSpan){ 0, LENGTH }, RATE_HZ);

  dpl_block_fill (inputs, 0);
  for (guint i = STEP; i < LENGTH; i++) {
    dpl_block_lead (inputs, 0)[i] = 3;
    dpl_block_lead (inputs, 1)[i] = 4;
    dpl_block_lead (inputs, 3)[i] = i % 2 == 0 ? 1 : -1;
  }
  return inputs;
}

static void
test_methods (void)
{
  const DplGradientOptions options = { .gain = 2, .leak_s = 0.05, .average_s = 0.04, .blend = 0.25 };
  const double risen = 1 - exp (-51.0 / 50), integrated[] = { 5 * risen, 3.5 * risen };
  const double expected[DPL_N_GRADIENT_METHODS] = {
    4, integrated[0], 4 * risen, 3, integrated[1], 3.5, 1 + 0.75 * integrated[0], 0.75 + 0.75 * integrated[1]
  };
  g_autoptr (DplBlock) inputs = new_inputs ();
  float mv[LENGTH];

  for (DplGradientMethod method = 0; method < DPL_N_GRADIENT_METHODS; method++) {
    dpl_gradient_estimate (inputs, 0, 1, method, &options, mv);
    g_assert_cmpfloat_with_epsilon (mv[STEP + 50], expected[method], 0.02);
    g_assert_cmpfloat (mv[STEP - 30], ==, 0);
  }
  dpl_gradient_get_size (inputs, 0, mv);
  g_assert_cmpfloat (mv[STEP], ==, 5);
  dpl_gradient_get_direction (inputs, 0, mv);
  g_assert_cmpfloat_with_epsilon (mv[STEP], 53.13, 0.01);
  g_assert_true (isnan (mv[0]));
}

static void
test_varying_blend (void)
{
  DplGradientOptions options = DPL_GRADIENT_DEFAULT;
  g_autoptr (DplBlock) inputs = new_inputs ();
  float mv[LENGTH];

  options.blend = DPL_BLEND_VARYING;
  dpl_block_lead (inputs, 0)[300] = NAN;
  dpl_gradient_estimate (inputs, 0, 1, DPL_GRADIENT_COMPONENT_BLEND, &options, mv);
  g_assert_cmpfloat_with_epsilon (mv[STEP], 6, 0.5);   /* the instant signal at the edge */
  g_assert_cmpfloat_with_epsilon (mv[500], 7, 0.2);    /* the integral on the level */
  g_assert_true (isnan (mv[300]) && !isnan (mv[301])); /* and a gap does not spread */
}

static void
test_ranking (void)
{
  g_autoptr (DplBlock) inputs = dpl_block_new (4, (DplSpan){ 0, LENGTH }, RATE_HZ);
  DplGradientRank ranks[DPL_N_GRADIENT_METHODS];
  float wired[LENGTH];

  for (guint i = 0; i < 4 * LENGTH; i++)
    inputs->mv[i] = (float) sin (i * (0.02 + i * 1e-5));
  for (DplGradientMethod method = 0; method < DPL_N_GRADIENT_METHODS; method++) {
    dpl_gradient_estimate (inputs, 1, 0, method, &DPL_GRADIENT_DEFAULT, wired);
    dpl_gradient_rank (inputs, 0, 1, &DPL_GRADIENT_DEFAULT, wired, ranks);
    g_assert_cmpint (ranks[0].method, ==, method);
    g_assert_cmpfloat_with_epsilon (ranks[0].r, -1, 1e-6);
    for (guint i = 1; i < DPL_N_GRADIENT_METHODS; i++)
      g_assert_cmpfloat (fabs (ranks[i].r), <=, fabs (ranks[i - 1].r));
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/gradient/methods", test_methods);
  g_test_add_func ("/gradient/varying-blend", test_varying_blend);
  g_test_add_func ("/gradient/ranking", test_ranking);
  return g_test_run ();
}
