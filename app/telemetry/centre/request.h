/* A request, as a route's handler meets it: already authorised, its body parsed, inside a storage transaction. A
 * handler answers, refuses or holds it. */
#pragma once

#include "app/telemetry/centre/centre.h"

#define DPL_STATUS_TOO_MANY_REQUESTS 429 /* libsoup has no name for it */

typedef struct DplRoute DplRoute;

typedef enum {
  DPL_HOLD_NONE,
  DPL_HOLD_WAITING,
  DPL_HOLD_HASHING,
} DplHold;

/* Work for the password thread: a password to verify against a hash, one to hash, or both. */
typedef struct {
  char *attempt, *against, *fresh;
  gboolean done, verified;
  char *fresh_hash;
} DplPasswordWork;

typedef struct {
  DplCentre *centre;
  SoupServerMessage *message;
  const DplRoute *route;
  char *address;
  GHashTable *query; /* may be NULL */
  gint64 id;         /* from the path */

  JsonObject *caller; /* a user or a kit; NULL on a public route */
  char *token, *actor;
  gint64 patient;    /* whom it is about, or 0 */
  JsonObject *event; /* on a route of one event */
  GBytes *bytes;     /* inflated */
  JsonObject *json;

  guint status; /* 0 until it is answered */
  const char *content_type;
  GBytes *answer;
  const char *action; /* for the audit log: the route's, unless the handler changes it; NULL for no entry */
  char *detail;
  const char *conflict; /* the message, should the transaction break a constraint */

  DplHold hold;
  gpointer topic;
  gint64 deadline_us;
  gboolean paused, gone;
  DplPasswordWork password;
} DplRequest;

/* It lives as long as `message`. */
DplRequest *dpl_request_new (DplCentre *centre, SoupServerMessage *message, GHashTable *query);
DplRequest *dpl_request_from_message (SoupServerMessage *message);

/* Takes `json`. */
void dpl_request_answer (DplRequest *request, guint status, JsonObject *json);

/* Takes `bytes`. */
void dpl_request_answer_bytes (DplRequest *request, const char *content_type, GBytes *bytes);

/* Answers {"message": ...}. Returns FALSE. */
gboolean dpl_request_refuse (DplRequest *request, guint status, const char *format, ...) G_GNUC_PRINTF (3, 4);

/* Answers {} if `found`, and refuses with 404 if not. */
void dpl_request_conclude (DplRequest *request, gboolean found);

/* Sends the answer. */
void dpl_request_send (DplRequest *request);

/* What the audit log says in place of the path. */
void dpl_request_set_detail (DplRequest *request, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* NULL if it is absent. */
const char *dpl_request_get_header (const DplRequest *request, const char *name);

/* From the query, brought within 0 and `most`; `usual` if it is absent or no number. */
gint64 dpl_request_get_number (const DplRequest *request, const char *key, gint64 usual, gint64 most);

typedef enum {
  DPL_TEXT_LINE,  /* up to 200 characters */
  DPL_TEXT_PROSE, /* up to 2000, with line breaks */
} DplTextKind;

/* A text of the body that is not blank and has no control characters. Refuses the request if there is none. */
gboolean dpl_request_take_text (DplRequest *request, const char *key, DplTextKind kind, const char **text);
