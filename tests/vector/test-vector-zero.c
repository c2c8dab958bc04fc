#include "engine/vector/zero.h"

#define RATE_HZ 100.0

/* What is subtracted at `time_s`, when the zero points lie on t * t at uneven times. */
static double
get_zero_mv (DplSubtraction how, double time_s, double block_start_s)
{
  static const double times_s[] = { 1, 2, 3, 3.5, 5, 6, 7, 8, 9, 10, 11 };
  g_autoptr (DplZeroPoints) points = dpl_zero_points_new (1);
  g_autoptr (DplBlock) block = dpl_block_new (1, dpl_span_from_times (block_start_s, 13, RATE_HZ), RATE_HZ);

  for (gsize i = 0; i < G_N_ELEMENTS (times_s); i++) {
    const float mv = (float) (times_s[i] * times_s[i]);

    dpl_zero_points_add (points, times_s[i], &mv);
  }
  dpl_block_fill (block, 0);
  dpl_zero_points_subtract (points, how, block);
  return -dpl_block_value_at (block, 0, time_s);
}

static void
test_four_ways (void)
{
  static const struct {
    DplSubtraction how;
    double time_s, mv;
  } cases[] = {
    { DPL_SUBTRACT_SPLINE, 4.2, 4.2 * 4.2 },
    { DPL_SUBTRACT_SPLINE, 0.2, 1 },
    { DPL_SUBTRACT_SPLINE, 12.5, 121 },
    { DPL_SUBTRACT_LINE, 5.5, 30.5 },
    { DPL_SUBTRACT_BEAT, 5.7, 25 },
    { DPL_SUBTRACT_BEAT, 5.8, 36 },
    { DPL_SUBTRACT_AVERAGE, 6.1, (4 + 9 + 12.25 + 25 + 36 + 49 + 64 + 81 + 100) / 9 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_assert_cmpfloat_with_epsilon (get_zero_mv (cases[i].how, cases[i].time_s, -1), cases[i].mv, 1e-4);
    g_assert_cmpfloat_with_epsilon (get_zero_mv (cases[i].how, cases[i].time_s, cases[i].time_s), cases[i].mv,
                                    1e-4);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/zero/four-ways", test_four_ways);
  return g_test_run ();
}
