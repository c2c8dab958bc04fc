/* Every painter at a journal's widths and font sizes: all ink inside the figure, no word over another or clipped,
 * no colour in grey, and no bitmap in vector art. */
#include "render/charts/block-strips.h"
#include "render/charts/comparison.h"
#include "render/charts/overview.h"
#include "render/charts/rhythm.h"
#include "render/charts/scree.h"
#include "render/charts/serial.h"
#include "render/charts/strips.h"
#include "render/charts/trends.h"
#include "tests/charts/samples.h"

#include <cairo-svg.h>

typedef enum { TRENDS = DPL_N_LAYOUTS, SCREE, SERIAL, RHYTHM, MEDIAN_PAIRS, STRIP_PAIRS, BLOCK, N_FIGURES } Figure;

typedef struct {
  DplResult *result;
  DplTrend *trend;
} Subject;

typedef struct {
  DplRect box;
  char text[48];
} Word;

static const cairo_user_data_key_t words_key;

DplRect __real_dpl_text_draw (cairo_t *cr, const DplStyle *style, double x, double y, const char *text,
                              DplText how);
DplRect __wrap_dpl_text_draw (cairo_t *cr, const DplStyle *style, double x, double y, const char *text,
                              DplText how);

DplRect
__wrap_dpl_text_draw (cairo_t *cr, const DplStyle *style, double x, double y, const char *text, DplText how)
{
  const DplRect box = __real_dpl_text_draw (cr, style, x, y, text, how);
  GArray *words = cairo_get_user_data (cr, &words_key);
  const double leading = 0.15 * style->font_size;
  Word word = { { box.x + 0.01, box.y + leading, box.width - 0.02, box.height - 2 * leading } };
  double left, top, right, bottom;

  if (words == NULL)
    return box;
  g_assert_true (how.scale == 0 || how.scale >= 0.85);
  cairo_clip_extents (cr, &left, &top, &right, &bottom);
  if (word.box.x < left || word.box.y < top || word.box.x + word.box.width > right ||
      word.box.y + word.box.height > bottom)
    g_error ("“%s” is clipped", text);
  for (guint i = 0; i < words->len; i++)
    if (dpl_rects_meet (word.box, g_array_index (words, Word, i).box))
      g_error ("“%s” lies over “%s”", text, g_array_index (words, Word, i).text);
  g_strlcpy (word.text, text, sizeof word.text);
  g_array_append_val (words, word);
  return box;
}

static double
paint_comparison (cairo_t *cr, const DplStyle *style, DplRect area, const DplResult *result, DplPeriod period)
{
  g_autoptr (DplComparisonChart) chart =
      dpl_comparison_chart_new (result, &(DplComparisonOptions){ DPL_ESTIMATE_USUAL_SOURCES, period }, NULL);

  area.height = dpl_comparison_chart_get_height (style, area.width, chart);
  dpl_comparison_chart_paint (cr, style, area, chart);
  return area.height;
}

/* Paints at the natural height, and returns it. */
static double
paint (cairo_t *cr, const DplStyle *style, DplRect area, const Subject *subject, int figure)
{
  const DplResult *result = subject->result, *const serial[] = { result, result, result };
  const DplTrendsOptions trends = { DPL_TRACK_BIT (DPL_N_TRACKS) - 1 };
  const DplBlockStrips block = { result->median->xyz, (const char *const[]){ "A long channel name <b>&", "Y", "Z" },
                                 .note = "A note" };
  DplStripsOptions strips = DPL_STRIPS_OPTIONS_DEFAULT;

  switch (figure) {
  case TRENDS:
    area.height = dpl_trends_get_height (style, area.width, subject->trend, &trends);
    dpl_trends_paint (cr, style, area, subject->trend, &trends);
    break;
  case SCREE:
    area.height = dpl_scree_get_height (style, area.width, result, result->median);
    dpl_scree_paint (cr, style, area, result, result->median);
    break;
  case SERIAL:
    area.height = dpl_serial_trend_get_height (style, area.width, serial, G_N_ELEMENTS (serial));
    dpl_serial_trend_paint (cr, style, area, serial, G_N_ELEMENTS (serial));
    break;
  case RHYTHM:
    area.height = dpl_rhythm_get_height (style, area.width, subject->trend);
    dpl_rhythm_paint (cr, style, area, subject->trend);
    break;
  case MEDIAN_PAIRS:
  case STRIP_PAIRS:
    return paint_comparison (cr, style, area, result, (DplPeriod){ 0, figure == STRIP_PAIRS ? 4 : 0 });
  case BLOCK:
    area.height = dpl_block_strips_get_height (style, area.width, &block);
    dpl_block_strips_paint (cr, style, area, &block);
    break;
  default:
    strips.layout = (DplLayout) figure;
    strips.boundaries = TRUE;
    area.height = dpl_strips_get_height (style, area.width, result, &strips);
    dpl_strips_paint (cr, style, area, result, &strips);
  }
  return area.height;
}

static void
check_fit (const Subject *subject, int figure, double width_mm, double font_size_pt)
{
  cairo_surface_t *surface = cairo_recording_surface_create (CAIRO_CONTENT_COLOR_ALPHA, NULL);
  g_autoptr (cairo_t) cr = cairo_create (surface);
  g_autoptr (GArray) words = g_array_new (FALSE, FALSE, sizeof (Word));
  DplStyle style;
  DplRect ink;

  g_test_message ("figure %d, %g mm, %g pt", figure, width_mm, font_size_pt);
  dpl_style_init_paper (&style, font_size_pt, FALSE);
  cairo_set_user_data (cr, &words_key, words, NULL);

  /* Ink is measured in whole points, and the area is off the origin so that no painter can assume it. */
  DplRect area = { 100, 200, width_mm * style.mm };
  area.height = paint (cr, &style, area, subject, figure);
  cairo_recording_surface_ink_extents (surface, &ink.x, &ink.y, &ink.width, &ink.height);
  cairo_surface_destroy (surface);
  g_assert_cmpuint (words->len, >, 5);
  g_assert_cmpfloat (ink.x, >=, area.x - 1);
  g_assert_cmpfloat (ink.y, >=, area.y - 1);
  g_assert_cmpfloat (ink.x + ink.width, <=, ceil (area.x + area.width) + 1);
  g_assert_cmpfloat (ink.y + ink.height, <=, ceil (area.y + area.height) + 1);
  g_assert_cmpfloat (ink.height, >, area.height - 2 * font_size_pt);
}

static void
test_fit (gconstpointer subject)
{
  for (int figure = 0; figure < N_FIGURES; figure++) {
    check_fit (subject, figure, 85, 7);
    check_fit (subject, figure, 85, 9);
    check_fit (subject, figure, 180, 7);
    check_fit (subject, figure, 180, 9);
  }
}

static void
test_time_ticks (void)
{
  static const struct {
    DplPeriod period;
    const char *words;
  } cases[] = {
    { { -0.3, 0.5 }, "−0.2 s|0.0 s|0.2 s|0.4 s|" },
    { { 119, 121 }, "1:59.0|1:59.5|2:00.0|2:00.5|2:01.0|" },
    { { 0, 86400 }, "0:00:00|6:00:00|12:00:00|18:00:00|24:00:00|" },
  };
  DplStyle style;

  dpl_style_init_paper (&style, 8, FALSE);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (cairo_t) cr = sample_new_picture (&style, 300, 40, 1);
    g_autoptr (GArray) words = g_array_new (FALSE, FALSE, sizeof (Word));
    g_autoptr (GString) text = g_string_new (NULL);

    cairo_set_user_data (cr, &words_key, words, NULL);
    dpl_time_axis_draw (cr, &style, &(DplTimeAxis){ { 20, 0, 260, 10 }, cases[i].period },
                        (DplRect){ 0, 0, 300, 40 });
    for (guint k = 0; k < words->len; k++)
      g_string_append_printf (text, "%s|", g_array_index (words, Word, k).text);
    g_assert_cmpstr (text->str, ==, cases[i].words);
  }
}

static cairo_status_t
append_bytes (void *text, const unsigned char *bytes, unsigned int length)
{
  g_string_append_len (text, (const char *) bytes, length);
  return CAIRO_STATUS_SUCCESS;
}

static void
test_grey_vector_art (gconstpointer subject)
{
  g_autoptr (GRegex) coloured = g_regex_new ("rgb\\((?!([0-9.]+)%, ?\\1%, ?\\1%)", G_REGEX_RAW, 0, NULL);
  DplStyle style;

  dpl_style_init_paper (&style, 8, TRUE);
  for (int figure = 0; figure < N_FIGURES; figure++) {
    g_autoptr (GString) svg = g_string_new (NULL);
    cairo_surface_t *surface = cairo_svg_surface_create_for_stream (append_bytes, svg, 300, 1200);
    cairo_t *cr = cairo_create (surface);

    paint (cr, &style, (DplRect){ .width = 300 }, subject, figure);
    cairo_destroy (cr);
    cairo_surface_destroy (surface);
    g_assert_nonnull (strstr (svg->str, "rgb("));
    g_assert_null (strstr (svg->str, "<image"));
    g_assert_false (g_regex_match (coloured, svg->str, 0, NULL));
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  g_autoptr (DplResult) result = sample_simulate (DPL_LEADS_TWELVE, 70);
  g_autoptr (DplTrend) trend = dpl_trend_new (result);
  const Subject subject = { result, trend };
  g_test_add_data_func ("/charts/paper/fit", &subject, test_fit);
  g_test_add_data_func ("/charts/paper/grey-vector-art", &subject, test_grey_vector_art);
  g_test_add_func ("/charts/paper/time-ticks", test_time_ticks);
  return g_test_run ();
}
