#include "tests/charts/samples.h"

#include "engine/simulation/simulator.h"
#include "engine/study/analysis.h"

/* The sum of the differences in red, green and blue that still counts as the same colour. */
#define SAME_COLOUR 0.3

DplResult *
sample_simulate (DplLeadSet leads, double duration_s)
{
  g_autoptr (GError) error = NULL;
  DplSimulation simulation;

  dpl_simulation_init (&simulation);
  simulation.leads = leads;
  simulation.duration_s = duration_s;
  simulation.ventricular_share = duration_s > 10 ? 0.1 : 0;

  g_autoptr (DplRecording) recording = dpl_simulate (&simulation, NULL, &error);
  g_assert_no_error (error);

  DplResult *result = dpl_analyse_recording (recording, NULL, &error);
  g_assert_no_error (error);
  return result;
}

DplResult *
sample_analyse (DplBlock *block, const char *const *names)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DplRecording) recording = dpl_recording_new_from_block ("test", block, names, &error);
  g_assert_no_error (error);

  g_autoptr (DplStudy) study = dpl_study_new (recording);
  study->settings.filter = (DplFilter){ 0 };

  DplResult *result = dpl_analyse (study, NULL, NULL, &error);
  g_assert_no_error (error);
  return result;
}

SampleBeats
sample_beats_new (const DplResult *base, gsize n_beats)
{
  const SampleBeats sample = { g_atomic_rc_box_new (DplResult), g_new (DplBeat, n_beats),
                               g_new (DplBeatVectors, n_beats) };

  for (gsize i = 0; i < n_beats; i++) {
    sample.beats[i] = dpl_beat_at (i + 0.5);
    sample.beats[i].group = base->median_group;
    sample.vectors[i] = (DplBeatVectors){ .eigen = { { 80, 18, 2 }, 1 }, .qrst_angle_deg = 40 };
  }
  *sample.result = *base;
  sample.result->beats = sample.beats;
  sample.result->vectors = sample.vectors;
  sample.result->n_beats = n_beats;
  sample.result->period = (DplPeriod){ 0, n_beats };
  return sample;
}

void
sample_beats_clear (SampleBeats *sample)
{
  g_atomic_rc_box_release (sample->result);
  g_free (sample->beats);
  g_free (sample->vectors);
}

cairo_t *
sample_new_picture (const DplStyle *style, double width, double height, double scale)
{
  cairo_surface_t *surface =
      cairo_image_surface_create (CAIRO_FORMAT_ARGB32, (int) ceil (width * scale), (int) ceil (height * scale));

  cairo_surface_set_device_scale (surface, scale, scale);

  cairo_t *cr = cairo_create (surface);
  cairo_surface_destroy (surface);
  dpl_set_colour (cr, style->background);
  cairo_paint (cr);
  return cr;
}

DplColour
sample_get_pixel (cairo_t *picture, int x, int y)
{
  cairo_surface_t *surface = cairo_get_target (picture);
  guint32 pixel;

  g_assert_true (x >= 0 && x < cairo_image_surface_get_width (surface));
  g_assert_true (y >= 0 && y < cairo_image_surface_get_height (surface));
  memcpy (&pixel,
          cairo_image_surface_get_data (surface) + y * cairo_image_surface_get_stride (surface) + x * sizeof pixel,
          sizeof pixel);
  return (DplColour){ (pixel >> 16 & 0xff) / 255.0, (pixel >> 8 & 0xff) / 255.0, (pixel & 0xff) / 255.0, 1 };
}

guint
sample_count_pixels (cairo_t *picture, DplRect rect, DplColour colour)
{
  guint count = 0;

  for (int y = (int) rect.y; y < (int) (rect.y + rect.height); y++)
    for (int x = (int) rect.x; x < (int) (rect.x + rect.width); x++) {
      const DplColour pixel = sample_get_pixel (picture, x, y);

      count += fabs (pixel.red - colour.red) + fabs (pixel.green - colour.green) + fabs (pixel.blue - colour.blue) <
               SAME_COLOUR;
    }
  return count;
}
