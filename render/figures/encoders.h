/* What the encoders of figures share. */
#pragma once

#include "config.h"
#include "render/figures/figure.h"

#define DPL_FIGURE_SOFTWARE "Dipole " DPL_VERSION

/* A cairo_write_func_t that appends to a GString. */
cairo_status_t dpl_figure_append_bytes (void *string, const unsigned char *data, unsigned int length);

/* All the pages, one under another. */
void dpl_figure_paint_pages (const DplFigure *figure, cairo_t *cr);

GBytes *dpl_figure_encode_svg (const DplFigure *figure, const char *command);
GBytes *dpl_figure_encode_png (cairo_surface_t *pixels, double dpi, const char *command);
