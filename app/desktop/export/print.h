/* Printing a figure at its true size. */
#pragma once

#include "render/figures/figure.h"

#include <gtk/gtk.h>

/* An operation that prints the report of `results` on whichever of A4 and Letter is nearer to the chosen paper. */
GtkPrintOperation *dpl_report_print_operation_new (const DplFigureOptions *options, GPtrArray *results);

/* Runs it through the print dialog, and says why if it fails. */
void dpl_report_print (GtkWindow *parent, const DplFigureOptions *options, GPtrArray *results);
