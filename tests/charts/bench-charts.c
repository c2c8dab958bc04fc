/* The processor time of a frame of each chart at 1600 x 1000, for 10 s and for 24 h of beats: the best of five. */
#include "render/charts/bedside.h"
#include "render/charts/overview.h"
#include "render/charts/strips-page.h"
#include "render/charts/trends.h"
#include "tests/charts/samples.h"

#include <stdio.h>
#include <time.h>

#define SCREEN ((DplRect){ 0, 0, 1600, 1000 })
#define BEATS_A_DAY 86400
#define N_RUNS 5

typedef enum { STRIPS_3X4, STRIPS_STACKED, OVERVIEW, TRENDS, TACHOGRAM, BEDSIDE, BUILD_TREND, N_CHARTS } Chart;

static double
get_processor_ms (void)
{
  struct timespec now;

  clock_gettime (CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static void
draw (Chart chart, const DplStyle *style, DplResult *result, const DplTrend *trend, const DplBlock *inputs)
{
  const DplRect area = { 0, 0, SCREEN.width, chart == OVERVIEW ? dpl_overview_get_height (style) : SCREEN.height };
  g_autoptr (cairo_t) cr = chart != BUILD_TREND ? sample_new_picture (style, area.width, area.height, 1) : NULL;
  DplStripsOptions options = DPL_STRIPS_OPTIONS_DEFAULT;
  DplStripsPage page;

  if (chart <= STRIPS_STACKED) {
    options.layout = chart == STRIPS_3X4 ? DPL_LAYOUT_3X4 : DPL_LAYOUT_STACKED;
    options.boundaries = TRUE;
    dpl_strips_page_init (&page, style, area, result, &options, 0);
    dpl_strips_page_paint (cr, style, &page, result, inputs, NULL);
  } else if (chart == OVERVIEW) {
    dpl_overview_paint (cr, style, area, trend);
  } else if (chart == BEDSIDE) {
    dpl_bedside_paint (cr, style, area, trend, inputs, 9);
  } else if (chart == BUILD_TREND) {
    dpl_trend_unref (dpl_trend_new (result));
  } else {
    dpl_trends_paint (cr, style, area, trend, &(DplTrendsOptions){ chart == TRENDS ? DPL_TRACKS_DEFAULT : DPL_TRACK_BIT (DPL_TRACK_TACHOGRAM) });
  }
}

static void
measure (const DplResult *base, gsize n_beats, double best_ms[N_CHARTS])
{
  g_auto (SampleBeats) sample = sample_beats_new (base, n_beats);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  DplRecording recording = *base->recording;
  DplStyle style;

  for (gsize i = 0; i < n_beats; i++) {
    sample.beats[i].r_s += g_rand_double_range (random, -0.05, 0.05);
    sample.beats[i].label = i % 50 == 7 ? DPL_CLASS_V : DPL_CLASS_N;
    sample.vectors[i] = base->vectors[g_rand_int_range (random, 1, (gint32) base->n_beats - 1)];
  }
  recording.length = (gint64) (n_beats * recording.rate_hz);
  sample.result->recording = &recording;
  dpl_style_init_screen (&style, FALSE);

  g_autoptr (DplTrend) trend = dpl_trend_new (sample.result);
  g_autoptr (DplBlock) inputs = dpl_result_read_inputs (base, (DplSpan){ 0, base->recording->length }, NULL);
  for (Chart chart = 0; chart < N_CHARTS; chart++) {
    best_ms[chart] = INFINITY;
    for (guint run = 0; run < N_RUNS; run++) {
      const double start_ms = get_processor_ms ();

      draw (chart, &style, sample.result, trend, inputs);
      best_ms[chart] = fmin (best_ms[chart], get_processor_ms () - start_ms);
    }
  }
}

int
main (void)
{
  static const char *const names[N_CHARTS] = { "strips 3x4", "strips stacked", "overview", "trends", "tachogram", "monitor", "trend (once, on a worker)" };
  g_autoptr (DplResult) base = sample_simulate (DPL_LEADS_TWELVE, 10);
  double short_ms[N_CHARTS], long_ms[N_CHARTS];

  measure (base, 10, short_ms);
  measure (base, BEATS_A_DAY, long_ms);
  printf ("%-26s %8s %8s %6s\n", "ms of processor time", "10 s", "24 h", "ratio");
  for (Chart chart = 0; chart < N_CHARTS; chart++)
    printf ("%-26s %8.2f %8.2f %6.2f\n", names[chart], short_ms[chart], long_ms[chart], long_ms[chart] / short_ms[chart]);
  return 0;
}
