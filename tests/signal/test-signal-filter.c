#include "engine/signal/filter.h"

static const guint first_channel = 0;

typedef double (*Shape) (double time_s, double parameter);

static double
sine (double time_s, double frequency_hz)
{
  return sin (2 * G_PI * frequency_hz * time_s + 1);
}

static double
bump (double time_s, double centre_s, double width_s)
{
  return exp (-pow ((time_s - centre_s) / width_s, 2));
}

/* PQ at 0.13 s into each cycle, R at 0.2 s, and a raised ST segment at 0.32 s. */
static double
beats (double time_s, double rate_bpm)
{
  const double at_s = fmod (time_s, 60 / rate_bpm);

  return 0.1 * bump (at_s, 0.06, 0.025) + 1.5 * bump (at_s, 0.2, 0.015) + 0.2 * bump (at_s, 0.32, 0.07) +
         0.4 * bump (at_s, 0.45, 0.05);
}

static DplBlock *
draw (Shape shape, double parameter, double rate_hz, double duration_s)
{
  DplBlock *block = dpl_block_new (1, (DplSpan){ 0, llround (duration_s * rate_hz) }, rate_hz);

  for (gsize i = 0; i < block->length; i++)
    block->mv[i] = (float) shape ((double) i / rate_hz, parameter);
  return block;
}

static void
add_sine (DplBlock *block, double frequency_hz, double amplitude_mv)
{
  for (gsize i = 0; i < block->length; i++)
    block->mv[i] += (float) (amplitude_mv * sine ((double) i / block->rate_hz, frequency_hz));
}

static DplRecording *
record (DplBlock *block)
{
  return dpl_recording_new_from_block ("test", block, (const char *const[]){ "II" }, NULL);
}

/* Also checks that the phase is kept. */
static double
measure_gain (DplFilter filter, double frequency_hz, double rate_hz)
{
  g_autoptr (DplBlock) before = draw (sine, frequency_hz, rate_hz, 20),
                       after = dpl_block_slice (before, before->span);
  const gsize start = before->length / 4, end = 3 * start;
  double product = 0, power = 0;

  dpl_filter_apply (&filter, after);
  for (gsize i = start; i < end; i++) {
    product += before->mv[i] * after->mv[i];
    power += before->mv[i] * before->mv[i];
  }
  for (gsize i = start; i < end && filter.mains_hz == 0; i++)
    g_assert_cmpfloat_with_epsilon (after->mv[i], product / power * before->mv[i], 0.01);
  return product / power;
}

static void
test_response (void)
{
  static const double rates_hz[] = { 125, 360, 500, 1000, 8000 };

  for (gsize i = 0; i < G_N_ELEMENTS (rates_hz); i++) {
    const DplFilter filter = { .highpass_hz = 0.5, .lowpass_hz = 40 }, mains = { .mains_hz = 50 };

    g_assert_cmpfloat_with_epsilon (measure_gain (filter, 0.15, rates_hz[i]), 0, 0.01);
    g_assert_cmpfloat_with_epsilon (measure_gain (filter, 0.5, rates_hz[i]), G_SQRT2 / 2, 0.03);
    g_assert_cmpfloat_with_epsilon (measure_gain (filter, 0.7, rates_hz[i]), 1, 0.01);
    g_assert_cmpfloat_with_epsilon (measure_gain (filter, 10, rates_hz[i]), 1, 0.01);
    g_assert_cmpfloat_with_epsilon (measure_gain (filter, 40, rates_hz[i]), G_SQRT2 / 2, 0.06);
    g_assert_cmpfloat_with_epsilon (measure_gain (mains, 50.05, rates_hz[i]), 0, 0.02);
    g_assert_cmpfloat_with_epsilon (measure_gain (mains, 47, rates_hz[i]), 1, 0.02);
  }
  g_assert_cmpfloat_with_epsilon (measure_gain ((DplFilter){ .lowpass_hz = 40 }, 100, 500), 0, 0.01);
  g_assert_cmpfloat (measure_gain ((DplFilter){ .lowpass_hz = 150 }, 100, 250), ==, 1);
}

static double
get_st_mv (const DplBlock *block, double cycle_start_s)
{
  return dpl_block_value_at (block, 0, cycle_start_s + 0.32) - dpl_block_value_at (block, 0, cycle_start_s + 0.13);
}

/* IEC 60601-2-25 allows 25 uV. The first and last beats, where half the neighbourhood is unknown, get twice that.
 */
static void
test_st_stays (void)
{
  for (int rate_bpm = 40; rate_bpm <= 100; rate_bpm += 12) {
    g_autoptr (DplBlock) clean = draw (beats, rate_bpm, 500, 10), block = dpl_block_slice (clean, clean->span);

    for (gsize i = 0; i < block->length; i++)
      block->mv[i] += 100 + 0.5f * (float) i / 500;
    add_sine (block, 0.1, 0.2);
    dpl_filter_apply (&DPL_FILTER_DEFAULT, block);
    for (int beat = 0; beat * 60.0 / rate_bpm < 9.5; beat++) {
      const double start_s = beat * 60.0 / rate_bpm;

      g_assert_cmpfloat_with_epsilon (get_st_mv (block, start_s), get_st_mv (clean, start_s),
                                      start_s > 2 && start_s < 7.5 ? 0.01 : 0.05);
    }
  }
}

static void
test_gaps (void)
{
  const DplFilter filter = { 0.5, 150, 50 };
  g_autoptr (DplBlock) block = dpl_block_new (1, (DplSpan){ -7, 5000 }, 500), gaps = NULL;

  for (gsize i = 0; i < block->length; i++)
    block->mv[i] = i == 700 || (i >= 2000 && i < 2500 && i != 2200) ? NAN : i < 2100 ? 3 : -5;
  gaps = dpl_block_slice (block, block->span);
  dpl_filter_apply (&filter, block);
  for (gsize i = 0; i < block->length; i++)
    g_assert_true (isnan (gaps->mv[i]) ? isnan (block->mv[i]) : fabsf (block->mv[i]) < 1e-4f);
}

static void
test_any_cut (void)
{
  static const DplFilter filters[] = { { 0.5, 150, 0 }, { 0.05, 40, 50 }, { 2, 10, 60 }, { 0, 0, 50 } };
  static const double rates_hz[] = { 128, 360, 2000 };

  for (gsize r = 0; r < G_N_ELEMENTS (rates_hz); r++) {
    DplBlock *block = draw (beats, 67, rates_hz[r], 40);

    add_sine (block, 0.23, 1);
    add_sine (block, 50.03, 0.2);
    for (gsize i = block->length / 2; i < block->length / 2 + 301; i++)
      block->mv[i] = NAN;

    g_autoptr (DplRecording) recording = record (block);
    for (gsize f = 0; f < G_N_ELEMENTS (filters); f++) {
      const DplSpan all = { -50, recording->length + 50 };
      g_autoptr (DplBlock) whole = dpl_filter_read (&filters[f], recording, &first_channel, 1, all, NULL);

      for (DplSpan span = { all.start, all.start }; span.end < all.end; span.start = span.end) {
        span.end += g_test_rand_int_range (1, (int) (4 * rates_hz[r]));
        span.end = MIN (span.end, all.end);

        g_autoptr (DplBlock) part = dpl_filter_read (&filters[f], recording, &first_channel, 1, span, NULL);
        for (gsize i = 0; i < part->length; i++) {
          const float expected = whole->mv[span.start - all.start + (gint64) i];

          if (isnan (expected))
            g_assert_true (isnan (part->mv[i]));
          else
            g_assert_cmpfloat_with_epsilon (part->mv[i], expected, 1e-4);
        }
      }
    }
  }
}

static void
test_find_mains (void)
{
  static const double hums_hz[] = { 0, 50, 60 };

  for (gsize i = 0; i < G_N_ELEMENTS (hums_hz); i++) {
    DplBlock *block = draw (beats, 60, 500, 10);

    add_sine (block, hums_hz[i], 0.02);

    g_autoptr (DplRecording) recording = record (block);
    g_assert_cmpfloat (dpl_filter_find_mains (recording, &first_channel, 1), ==, hums_hz[i]);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/filter/response", test_response);
  g_test_add_func ("/filter/st-stays", test_st_stays);
  g_test_add_func ("/filter/gaps", test_gaps);
  g_test_add_func ("/filter/any-cut", test_any_cut);
  g_test_add_func ("/filter/find-mains", test_find_mains);
  return g_test_run ();
}
