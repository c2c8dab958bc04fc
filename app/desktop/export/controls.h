/* A control for each option of a figure. */
#pragma once

#include "render/figures/options.h"

#include <adwaita.h>

/* Two groups of rows, for the content and the size, that change `options` and then call `changed` with `owner`.
 * Each control's widget name is its option's key. `options` has to outlive them. */
GtkWidget *dpl_figure_controls_new (DplFigureOptions *options, void (*changed) (gpointer owner), gpointer owner);
