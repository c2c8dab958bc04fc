/* What is drawn on the strips besides the signal: beats, boundaries, the cursor and the calipers. */
#pragma once

#include "render/charts/strips-page.h"

/* Two instants on one cell's trace. */
typedef struct {
  guint cell;
  double from_s, to_s;
} DplCalipers;

/* Translated: "QRS onset". */
const char *dpl_mark_get_label (DplMark mark);

/* The labels, waves and pacing spikes of all the beats in view, as the page's options ask. */
void dpl_strips_draw_beats (cairo_t *cr, const DplStyle *style, const DplStripsPage *page, const DplResult *result);

/* One beat's boundaries, through all the rows. On the median page they are named, with their intervals. */
void dpl_strips_draw_boundaries (cairo_t *cr, const DplStyle *style, const DplStripsPage *page,
                                 const double marks_s[DPL_N_MARKS]);

/* A boundary that is being moved, with the interval that it would give. */
void dpl_strips_draw_moving_mark (cairo_t *cr, const DplStyle *style, const DplStripsPage *page,
                                  const double marks_s[DPL_N_MARKS], DplMark mark);

/* The selected instant, and its beat unless that is NULL. */
void dpl_strips_draw_cursor (cairo_t *cr, const DplStyle *style, const DplStripsPage *page, const DplBeat *beat,
                             double time_s);

/* "812 ms, 74 bpm, II +0.12 mV". */
char *dpl_calipers_describe (const DplCalipers *calipers, const DplStripsPage *page, const DplResult *result,
                             const DplBlock *inputs);
void dpl_calipers_draw (cairo_t *cr, const DplStyle *style, const DplCalipers *calipers, const DplStripsPage *page,
                        const DplResult *result, const DplBlock *inputs);
