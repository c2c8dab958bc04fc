/* An event's trigger on the strips. */
#include "render/charts/strips-notes.h"

/* What is drawn on a page of 10 to 20 s that is 1000 wide. */
static DplRect
get_ink (const DplRecording *recording)
{
  const DplStripsPage page = { .axis = { { 0, 0, 1000, 200 }, { 10, 20 } } };
  cairo_surface_t *surface = cairo_recording_surface_create (CAIRO_CONTENT_COLOR_ALPHA, NULL);
  cairo_t *cr = cairo_create (surface);
  DplStyle style;
  DplRect ink;

  dpl_style_init_paper (&style, 10, FALSE);
  dpl_strips_draw_notes (cr, &style, &page, recording);
  cairo_destroy (cr);
  cairo_recording_surface_ink_extents (surface, &ink.x, &ink.y, &ink.width, &ink.height);
  cairo_surface_destroy (surface);
  return ink;
}

static gboolean
read_nothing (gpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
              GError **error)
{
  g_return_val_if_reached (FALSE);
}

static void
test_notes (void)
{
  g_autoptr (DplRecording) recording = dpl_recording_new ("test", read_nothing, NULL, NULL);

  dpl_recording_add_annotation (recording, 5, 0, '"', "Out of view");
  dpl_recording_add_annotation (recording, 11, 0, '+', "(N");
  g_assert_cmpfloat (get_ink (recording).width, ==, 0);

  dpl_recording_add_annotation (recording, 15, 0, '"', "Trigger");
  const DplRect ink = get_ink (recording);
  g_assert_cmpfloat_with_epsilon (ink.x + ink.width, 500, 3);
  g_assert_cmpfloat (ink.width, >, 20);
  g_assert_cmpfloat (ink.height, >, 180);

  dpl_recording_add_annotation (recording, 16, 0, '"', "P onset");
  dpl_recording_add_annotation (recording, 17, 0, '"', "P offset");
  g_assert_cmpfloat (get_ink (recording).width, ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/telemetry/notes", test_notes);
  return g_test_run ();
}
