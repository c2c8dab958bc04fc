/* The clinician's events and patients, kept up to date.
 *
 * Signal: "changed" (), when the selection, the selected event or the list of patients changes. */
#pragma once

#include "app/desktop/remote/session.h"

#include <adwaita.h>

#define DPL_TYPE_INBOX (dpl_inbox_get_type ())
G_DECLARE_FINAL_TYPE (DplInbox, dpl_inbox, DPL, INBOX, GtkBox)

GtkWidget *dpl_inbox_new (DplRemoteSession *session);

/* The event last selected; NULL if there is none. */
JsonObject *dpl_inbox_get_event (DplInbox *self);

/* That event's patient, or else the one that the list is narrowed to, or else the only one. May be NULL. */
JsonObject *dpl_inbox_get_patient (DplInbox *self);
