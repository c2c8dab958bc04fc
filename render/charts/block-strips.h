/* Any block of signals as labelled strips on ECG paper, one under another. */
#pragma once

#include "render/charts/paper.h"

/* Borrows what it points to. */
typedef struct {
  const DplBlock *block;
  const char *const *names;
  const DplOrigin *origins;  /* NULL if all are measured */
  DplPeriod period;          /* empty for the whole block */
  double speed_mm_s;         /* 0 for 25 */
  double gain_mm_mv;         /* 0 for the greatest of 2.5, 5, 10, 20 and so on at which the rows hold the signals */
  double highest_gain_mm_mv; /* of those; 0 for 80 */
  gboolean true_scale;       /* otherwise the paper is scaled so that the period fills the width */
  DplPeriod highlight;       /* a part to shade; may be empty */
  const char *note;          /* for the caption; may be NULL */
  gboolean simulated;
} DplBlockStrips;

/* Each row is centred on its own signal, so the block need not be zero-corrected. Returns where time was drawn. */
DplTimeAxis dpl_block_strips_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplBlockStrips *strips);
double dpl_block_strips_get_height (const DplStyle *style, double width, const DplBlockStrips *strips);
