/* Beside an event's strips: its classification, comments and screening, and the settings that its recorder had. */
#pragma once

#include "app/desktop/remote/case.h"
#include "app/desktop/remote/session.h"

#include <adwaita.h>

#define DPL_TYPE_REVIEW_PANEL (dpl_review_panel_get_type ())
G_DECLARE_FINAL_TYPE (DplReviewPanel, dpl_review_panel, DPL, REVIEW_PANEL, AdwBin)

GtkWidget *dpl_review_panel_new (DplRemoteSession *session);

/* A comment that is being typed stays with its event. */
void dpl_review_panel_show (DplReviewPanel *self, DplCase *item, gboolean may_manage);
