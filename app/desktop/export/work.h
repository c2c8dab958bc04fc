/* Laying out, drawing and saving a figure, off the main loop. */
#pragma once

#include "render/figures/output.h"

#include <gdk/gdk.h>

typedef struct {
  /* Given. */
  DplFigureOptions *options;
  GPtrArray *results;
  char *path;
  gboolean with_data;
  guint n_frames;              /* 0 for a still figure */
  guint page;                  /* to preview */
  int most_width, most_height; /* of the preview, in pixels */

  /* Made. */
  DplFigure *figure;
  GdkTexture *picture;
} DplFigureWork;

/* Copies `options`, and takes `results`. */
DplFigureWork *dpl_figure_work_new (const DplFigureOptions *options, GPtrArray *results);
/* `data` is a DplFigureWork, here and below. */
void dpl_figure_work_free (gpointer data);

/* The `run` functions of its kinds of work. A picture with no size to fit has the figure's own resolution. */
gboolean dpl_figure_work_draw (gpointer data, const DplJob *job, GError **error);
gboolean dpl_figure_work_save (gpointer data, const DplJob *job, GError **error);

/* Where the plotted numbers go. `figure_path` has an extension. */
char *dpl_figure_dup_data_path (const char *figure_path);
