/* Results and pictures for the charts' tests. */
#pragma once

#include "engine/study/result.h"
#include "render/style.h"

/* A simulated recording of these leads, with some ventricular beats if it is longer than 10 s. */
DplResult *sample_simulate (DplLeadSet leads, double duration_s);

/* The analysis of `block`, which is taken, with every filter off. */
DplResult *sample_analyse (DplBlock *block, const char *const *names);

/* `base` with other beats: one a second, all normal, with a marker of 98 %. A test may change them until it makes a
 * trend. `base` has to outlive it. */
typedef struct {
  DplResult *result;
  DplBeat *beats;
  DplBeatVectors *vectors;
} SampleBeats;

SampleBeats sample_beats_new (const DplResult *base, gsize n_beats);
void sample_beats_clear (SampleBeats *sample);

/* A context on an image in the style's background colour, with `scale` pixels to the unit. */
cairo_t *sample_new_picture (const DplStyle *style, double width, double height, double scale);

DplColour sample_get_pixel (cairo_t *picture, int x, int y);

/* How many pixels of `rect`, in pixels, are close to `colour`. */
guint sample_count_pixels (cairo_t *picture, DplRect rect, DplColour colour);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (cairo_t, cairo_destroy)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SampleBeats, sample_beats_clear)
