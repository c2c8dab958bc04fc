/* From what a window shows to the figure of it. */
#pragma once

#include "app/desktop/export/export.h"

/* The kind of figure of the page in view. */
DplFigureKind dpl_window_get_figure_kind (DplWindow *window);

DplFigureOptions *dpl_window_dup_figure_options (DplWindow *window, DplFigureKind kind);

/* Of DplResult: the window's own, and for a serial comparison the earlier recordings. */
GPtrArray *dpl_window_dup_figure_results (DplWindow *window, DplFigureKind kind);
