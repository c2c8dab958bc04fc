/* The receiver for live units, over TCP and serial devices. It runs on a thread of its own, and any thread may call
 * it. Its time is in seconds from when it was made. */
#pragma once

#include "engine/patch/live/hub.h"

typedef struct DplReceiver DplReceiver;

DplReceiver *dpl_receiver_new (void);
DplReceiver *dpl_receiver_ref (DplReceiver *receiver);
void dpl_receiver_unref (DplReceiver *receiver);

/* Listens here in place of anywhere else; see dpl_line_parse_address(). Port 0 is any that is free. */
gboolean dpl_receiver_listen (DplReceiver *receiver, const char *address, GError **error);

/* Where it listens, or NULL. */
char *dpl_receiver_dup_address (DplReceiver *receiver);

/* A device that closes is opened again when it comes back. */
gboolean dpl_receiver_add_serial (DplReceiver *receiver, const char *device, GError **error);

/* As for the hub. */
void dpl_receiver_forget_units (DplReceiver *receiver, gboolean all);
void dpl_receiver_select_wired (DplReceiver *receiver, gboolean wired);
void dpl_receiver_get_status (DplReceiver *receiver, DplHubStatus *status);

/* What has happened (of DplWarning) since the last call. */
GPtrArray *dpl_receiver_take_messages (DplReceiver *receiver);

/* The channels of `status` over `span`, which has to be in the last two minutes. */
DplBlock *dpl_receiver_read (DplReceiver *receiver, const DplHubStatus *status, DplSpan span);

/* The same as a recording, which starts at 0. NULL if there is no channel or no span. */
DplRecording *dpl_receiver_dup_recording (DplReceiver *receiver, const DplHubStatus *status, DplSpan span);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplReceiver, dpl_receiver_unref)
