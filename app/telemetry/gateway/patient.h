/* The gateway as the patient meets it: the button and the clinic's messages. Both are kept in its folder. */
#pragma once

#include "app/telemetry/common/wire.h"

/* Notes a press, and says so. It waits there until the recorder has it, whether or not a gateway is running. */
gboolean dpl_button_press (const char *folder, GError **error);

/* Makes each line on standard input a press, if that is a terminal or a pipe. */
void dpl_button_watch_enter (const char *folder);

/* Finds a press that still waits, and whose uid is not in `but`, which may be NULL. */
gboolean dpl_button_find (const char *folder, GHashTable *but, DplUid *uid, gint64 *time_ms);
void dpl_button_forget (const char *folder, const DplUid *uid);

/* Emits "changed" on a press. NULL if the folder cannot be watched. */
GFileMonitor *dpl_button_monitor (const char *folder);

/* Shows and keeps a "message" command, unless it was shown before. */
void dpl_messages_add (const char *folder, JsonObject *command);
void dpl_messages_forget (const char *folder);
gboolean dpl_messages_show_all (const char *folder, GError **error);
