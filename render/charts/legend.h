/* A line of titles, keys and notes that wraps to the width it is given, so that they never overlap. */
#pragma once

#include "render/charts/plot.h"

#define DPL_LEGEND_MAX_ITEMS 16

typedef enum {
  DPL_LEGEND_TITLE,
  DPL_LEGEND_NOTE,
  DPL_LEGEND_KEY,
  DPL_LEGEND_TAG,
} DplLegendKind;

typedef struct {
  DplLegendKind kind;
  char text[320];
  DplPen pen;
  DplSymbol symbol;
} DplLegendItem;

/* A plain value; all zero is empty. */
typedef struct {
  DplLegendItem items[DPL_LEGEND_MAX_ITEMS];
  guint n_items;
} DplLegend;

void dpl_legend_add_title (DplLegend *legend, const char *text);
void dpl_legend_add_note (DplLegend *legend, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* A sample of the pen's line, unless its width is 0, and of the symbol, and then the text. */
void dpl_legend_add_key (DplLegend *legend, DplPen pen, DplSymbol symbol, const char *text);

/* A few words that must not be missed. */
void dpl_legend_add_tag (DplLegend *legend, const char *text);

/* A tag that says "Simulated", if the signals are. */
void dpl_legend_add_simulated (DplLegend *legend, gboolean simulated);

/* Both return the box that the legend takes. */
DplRect dpl_legend_draw (cairo_t *cr, const DplStyle *style, double x, double y, double width,
                         const DplLegend *legend);
DplRect dpl_legend_measure (const DplStyle *style, double width, const DplLegend *legend);
