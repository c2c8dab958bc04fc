/* A figure or a report, laid out on its pages in points. */
#pragma once

#include "render/figures/panel.h"
#include "render/text.h"

#define DPL_POINTS_PER_MM (72 / 25.4)

/* A panel or a piece of text, in its place. */
typedef struct {
  guint page;
  DplRect area;    /* of text, only x and y */
  DplPanel *panel; /* or NULL */
  char *text;      /* or NULL; with neither, a rule along the top of `area` */
  DplText how;
} DplPlaced;

typedef struct {
  DplFigureOptions *options;
  GPtrArray *results; /* of DplResult */
  DplStyle style;
  double width, height;
  guint n_pages;
  GArray *placed; /* of DplPlaced */
} DplFigure;

/* Several `results` give a serial comparison, a report of each, or else the panels of each in turn. Fails, saying
 * why, if a recording cannot give the figure; `culprit`, unless NULL, is then set to which. Any thread may call
 * these. */
DplFigure *dpl_figure_new (const DplFigureOptions *options, GPtrArray *results, guint *culprit, GError **error);
void dpl_figure_free (DplFigure *figure);

void dpl_figure_paint (const DplFigure *figure, cairo_t *cr, guint page);

/* The command that makes it again as `output`. With no `output` it is what the figure records of itself, and holds
 * file names only if the figure may identify the patient. `first_input`, unless NULL, is the words that open the
 * first recording, quoted for the shell. */
char *dpl_figure_dup_command (const DplFigure *figure, const char *first_input, const char *output);

/* For laying out. These take `panel`, and copy `text`. */
void dpl_figure_place_panel (DplFigure *figure, guint page, DplRect area, DplPanel *panel);
DplRect dpl_figure_place_text (DplFigure *figure, guint page, double x, double y, const char *text, DplText how);
void dpl_figure_place_rule (DplFigure *figure, guint page, double x, double y, double width);

/* "Name · identifier · 63 years · female · 2024-03-01 09:15", of what is known and may be shown. */
char *dpl_figure_describe_patient (const DplFigure *figure, const DplResult *result);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplFigure, dpl_figure_free)
