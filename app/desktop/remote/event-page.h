/* One event under review. */
#pragma once

#include "app/desktop/remote/case.h"
#include "app/desktop/remote/session.h"

#include <adwaita.h>

#define DPL_TYPE_EVENT_PAGE (dpl_event_page_get_type ())
G_DECLARE_FINAL_TYPE (DplEventPage, dpl_event_page, DPL, EVENT_PAGE, AdwBin)

GtkWidget *dpl_event_page_new (DplRemoteSession *session);

/* `summary` is the inbox's, or NULL. Whatever differs from the last one is fetched. */
void dpl_event_page_set_event (DplEventPage *self, JsonObject *summary, gboolean may_manage);

/* What is shown; NULL while there is nothing. */
DplCase *dpl_event_page_get_case (DplEventPage *self);
