/* An event's report leaving the program: on paper, or as a file. */
#pragma once

#include "app/desktop/remote/case.h"
#include "app/desktop/remote/session.h"

#include <gtk/gtk.h>

typedef enum {
  DPL_OUTPUT_PDF,
  DPL_OUTPUT_FHIR,
} DplOutput;

GtkPrintOperation *dpl_case_print_operation_new (DplCase *item);
void dpl_case_print (DplCase *item, GtkWindow *parent);

/* Writes it off the main loop, and tells the session's user how that went. */
void dpl_case_export (DplCase *item, DplOutput output, const char *path, DplRemoteSession *session);

/* Asks for the path first. */
void dpl_case_choose_export (DplCase *item, DplOutput output, GtkWindow *parent, DplRemoteSession *session);
