/* The running centre. All of it belongs to the main thread; only password hashing and screening are done off it. */
#pragma once

#include "app/telemetry/centre/storage/storage.h"
#include "app/telemetry/centre/throttle.h"

#include <libsoup/soup.h>

typedef struct DplScreener DplScreener;

/* What is known of a kit only while the centre runs. */
typedef struct {
  gint64 heard_us;      /* 0 if never */
  gint64 live_until_us; /* a clinician is watching */
  GSList *watchers;     /* the ids of those who have, since it began */
  GQueue pieces;        /* of GBytes: the last of the live signal, oldest first */
  gint64 last_piece;    /* the number of the newest */
} DplPresence;

typedef struct {
  DplStorage *storage;
  guint64 quota_bytes;
  char *setup_token; /* NULL once there is an administrator */
  char *complaint;

  SoupServer *server;
  struct DplListener *listener;
  DplThrottle *throttle;
  DplScreener *screener;
  GHashTable *presences; /* by kit */
  GHashTable *waiting;   /* topic to a GQueue of the requests that are held for it */
  GQueue woken;
  GThreadPool *hasher;
  guint n_hashing;
  guint timer, waker;
} DplCentre;

/* Takes `storage`. */
DplCentre *dpl_centre_new (DplStorage *storage, guint64 quota_bytes);
void dpl_centre_free (DplCentre *centre);

/* Returns the centre's URL. `certificate` may be NULL only on loopback. */
char *dpl_centre_listen (DplCentre *centre, GSocketAddress *address, GTlsCertificate *certificate, GError **error);

/* Commits the storage's transaction; a failure that is the centre's own is reported on standard error. */
gboolean dpl_centre_commit (DplCentre *centre, GError **error);

DplPresence *dpl_centre_get_presence (DplCentre *centre, gint64 kit);
gboolean dpl_presence_is_online (const DplPresence *presence);

/* Adds "online" to a kit's row. */
void dpl_centre_add_presence (DplCentre *centre, JsonObject *kit);

/* What a long poll waits for. */
typedef enum {
  DPL_TOPIC_INBOX,    /* any event; its id is 0 */
  DPL_TOPIC_COMMANDS, /* this and the rest, by patient */
  DPL_TOPIC_KIT,
  DPL_TOPIC_LIVE,
  DPL_N_TOPICS,
} DplTopic;

/* Has the requests that are held for a topic looked at again, soon after the present transaction. */
void dpl_centre_wake (DplCentre *centre, DplTopic topic, gint64 id);

/* Likewise for all, when somebody's rights have changed. */
void dpl_centre_wake_all (DplCentre *centre);

/* Queues a command for a patient's kit, and takes `body`. `author` may be NULL. Returns 0 if too many wait. */
gint64 dpl_centre_command (DplCentre *centre, JsonObject *kit, const char *kind, JsonObject *body,
                           const char *author);

/* Asks an event's recorder for a minute more on each side. Returns the command's id, or 0. */
gint64 dpl_centre_ask_for_more (DplCentre *centre, JsonObject *event, const char *author, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplCentre, dpl_centre_free)
