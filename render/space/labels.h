/* Sets labels near their points, clear of each other, of the curves and of the picture's edge. */
#pragma once

#include "render/charts/plot.h"
#include "render/space/scene.h"

typedef struct {
  const DplStyle *style;
  DplRect area;
  GArray *boxes;  /* of DplRect: taken */
  GArray *points; /* of DplPoint: better not covered */
} DplLabeller;

void dpl_labeller_init (DplLabeller *labeller, const DplStyle *style, DplRect area);
void dpl_labeller_clear (DplLabeller *labeller);
void dpl_labeller_reserve (DplLabeller *labeller, DplRect box);

/* Draws `label`, whose own `at` and `away` are not used. Returns FALSE if there was no room for it. */
gboolean dpl_labeller_set (DplLabeller *labeller, cairo_t *cr, DplPoint at, DplPoint away,
                           const DplSceneLabel *label);

/* Draws all of a scene's labels. */
void dpl_labeller_set_scene (DplLabeller *labeller, cairo_t *cr, const DplScene *scene);

static inline DplRect
dpl_rect_grow (DplRect rect, double margin)
{
  return (DplRect){ rect.x - margin, rect.y - margin, rect.width + 2 * margin, rect.height + 2 * margin };
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DplLabeller, dpl_labeller_clear)
