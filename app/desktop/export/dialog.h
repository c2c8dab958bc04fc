/* Exports a figure or the report, with a live preview. */
#pragma once

#include "app/desktop/export/export.h"

#define DPL_TYPE_EXPORT_DIALOG (dpl_export_dialog_get_type ())
G_DECLARE_FINAL_TYPE (DplExportDialog, dpl_export_dialog, DPL, EXPORT_DIALOG, AdwWindow)

/* Saves what is previewed, as if `path` had been chosen. */
void dpl_export_dialog_save (DplExportDialog *self, const char *path);
