/* What a clinician does: the inbox, an event's review, and a patient's kit. */
#include "app/telemetry/common/review.h"
#include "app/telemetry/centre/holding.h"
#include "app/telemetry/centre/router.h"
#include "app/telemetry/common/client.h"
#include "engine/base/i18n.h"

#define USUAL_PAGE 100
#define MAX_PAGE 2000
#define LIVE_LEASE_S 10 /* the recorder streams until this long after the last look */

static gint64
get_user (const DplRequest *request)
{
  return dpl_json_get_int (request->caller, "id");
}

static void
get_inbox (DplRequest *request)
{
  DplStorage *storage = request->centre->storage;
  JsonArray *events = dpl_storage_list_events (storage, get_user (request),
                                               dpl_request_get_number (request, "patient", 0, G_MAXINT64),
                                               dpl_request_get_number (request, "limit", USUAL_PAGE, MAX_PAGE),
                                               dpl_request_get_number (request, "offset", 0, G_MAXINT));

  dpl_request_answer_news (request, DPL_TOPIC_INBOX, 0,
                           dpl_json_new ("aa", "events", events, "patients",
                                         dpl_storage_list_patients_of (storage, get_user (request))));
}

static void
get_event (DplRequest *request)
{
  json_object_set_array_member (request->event, "comments",
                                dpl_storage_list_comments (request->centre->storage, request->id));
  dpl_request_answer (request, SOUP_STATUS_OK, json_object_ref (request->event));
}

static void
get_record (DplRequest *request)
{
  g_autoptr (DplRecord) record = dpl_storage_read_event (request->centre->storage, request->id);

  if (record != NULL)
    dpl_request_answer_bytes (request, "application/octet-stream", dpl_record_encode (record));
  else
    dpl_request_refuse (request, SOUP_STATUS_INTERNAL_SERVER_ERROR, _ ("The record is damaged"));
}

static void
classify (DplRequest *request)
{
  const char *key = dpl_json_get_text (request->json, "classification");
  JsonNode *given = json_object_get_member (request->json, "classification");

  if (given == NULL || (!JSON_NODE_HOLDS_NULL (given) && dpl_classification_find (key) < 0)) {
    dpl_request_refuse (request, SOUP_STATUS_BAD_REQUEST, _ ("There is no such classification"));
    return;
  }
  dpl_storage_classify (request->centre->storage, request->id, key, get_user (request));
  dpl_centre_wake (request->centre, DPL_TOPIC_INBOX, 0);
  dpl_request_conclude (request, TRUE);
}

static void
answer_id (DplRequest *request, gint64 id)
{
  dpl_request_answer (request, SOUP_STATUS_CREATED, dpl_json_new ("i", "id", id));
}

static void
comment (DplRequest *request)
{
  const char *text;

  if (!dpl_request_take_text (request, "text", DPL_TEXT_PROSE, &text))
    return;
  dpl_centre_wake (request->centre, DPL_TOPIC_INBOX, 0);
  answer_id (request, dpl_storage_add_comment (request->centre->storage, request->id, get_user (request), text));
}

static void
ask_for_more (DplRequest *request)
{
  g_autoptr (GError) error = NULL;
  const gint64 command = dpl_centre_ask_for_more (request->centre, request->event,
                                                  dpl_json_get_text (request->caller, "name"), &error);

  if (command == 0) {
    dpl_request_refuse (request, SOUP_STATUS_CONFLICT, "%s", error->message);
    return;
  }
  dpl_centre_wake (request->centre, DPL_TOPIC_INBOX, 0);
  answer_id (request, command);
}

static void
get_kit (DplRequest *request)
{
  JsonObject *kit = dpl_storage_find_kit_of (request->centre->storage, request->patient);
  JsonArray *commands = dpl_storage_list_recent_commands (request->centre->storage, dpl_json_get_int (kit, "id"));

  if (kit != NULL)
    dpl_centre_add_presence (request->centre, kit);
  dpl_request_answer_news (request, DPL_TOPIC_KIT, request->patient,
                           dpl_json_new ("oa", "kit", kit, "commands", commands));
}

/* Refuses the request if there is none. */
static JsonObject *
take_kit (DplRequest *request)
{
  JsonObject *kit = dpl_storage_find_kit_of (request->centre->storage, request->patient);

  if (kit == NULL)
    dpl_request_refuse (request, SOUP_STATUS_CONFLICT, _ ("This patient has no kit in use"));
  return kit;
}

static void
command (DplRequest *request, const char *kind, JsonObject *body)
{
  g_autoptr (JsonObject) kit = take_kit (request);
  const gint64 id = kit != NULL ? dpl_centre_command (request->centre, kit, kind, json_object_ref (body),
                                                      dpl_json_get_text (request->caller, "name"))
                                : 0;

  if (id != 0)
    answer_id (request, id);
  else if (kit != NULL)
    dpl_request_refuse (request, SOUP_STATUS_CONFLICT, _ ("Too many commands are waiting for this kit"));
}

static void
configure (DplRequest *request)
{
  g_autoptr (GError) error = NULL;
  DplRecorderSettings changes;

  dpl_recorder_settings_init_unchanged (&changes);
  if (!dpl_recorder_settings_read_json (&changes, request->json, &error)) {
    dpl_request_refuse (request, SOUP_STATUS_BAD_REQUEST, "%s", error->message);
    return;
  }

  g_autoptr (GBytes) text = dpl_json_encode (request->json);
  dpl_request_set_detail (request, "%.*s", (int) g_bytes_get_size (text),
                          (const char *) g_bytes_get_data (text, NULL));
  command (request, "configure", request->json);
}

static void
send_message (DplRequest *request)
{
  const char *text;

  if (dpl_request_take_text (request, "text", DPL_TEXT_PROSE, &text)) {
    g_autoptr (JsonObject) body = dpl_json_new ("s", "text", text);

    command (request, "message", body);
  }
}

/* Looking is what asks for the live signal, so it cannot be left running, nor be queued for a kit that is away. */
static void
get_live (DplRequest *request)
{
  g_autoptr (JsonObject) kit = take_kit (request);

  if (kit == NULL)
    return;

  DplPresence *presence = dpl_centre_get_presence (request->centre, dpl_json_get_int (kit, "id"));
  const gint64 now_us = g_get_monotonic_time (), after = dpl_request_get_number (request, "after", 0, G_MAXINT64);
  if (presence->live_until_us < now_us) {
    g_queue_clear_full (&presence->pieces, (GDestroyNotify) g_bytes_unref);
    g_clear_slist (&presence->watchers, NULL);
    presence->last_piece = g_get_real_time () / 1000; /* so that the numbers rise across a restart */
    dpl_centre_wake (request->centre, DPL_TOPIC_COMMANDS, request->patient);
  }
  presence->live_until_us = now_us + LIVE_LEASE_S * G_TIME_SPAN_SECOND;

  g_autoptr (GByteArray) pieces = g_byte_array_new ();
  gint64 number = presence->last_piece - presence->pieces.length;
  for (GList *link = presence->pieces.head; link != NULL; link = link->next)
    if (++number > after)
      g_byte_array_append (pieces, g_bytes_get_data (link->data, NULL), (guint) g_bytes_get_size (link->data));
  if (pieces->len == 0 && dpl_request_wait (request, DPL_TOPIC_LIVE, request->patient))
    return;

  /* Each clinician's watching is logged once, not with every piece. */
  if (g_slist_find (presence->watchers, GSIZE_TO_POINTER (get_user (request))) != NULL)
    request->action = NULL;
  else
    presence->watchers = g_slist_prepend (presence->watchers, GSIZE_TO_POINTER (get_user (request)));

  g_autofree char *text = g_base64_encode (pieces->data, pieces->len);
  dpl_request_answer (request, SOUP_STATUS_OK, dpl_json_new ("is", "last", presence->last_piece, "pieces", text));
}

#define EVENT(method, path) method, DPL_API_ROOT "/events/{event}" path
#define PATIENT(method, path) method, DPL_API_ROOT "/patients/{patient}" path

const DplRoute dpl_review_routes[] = {
  { "GET", DPL_API_ROOT "/inbox", DPL_ACCESS_CLINICIAN, DPL_BODY_NONE, get_inbox },
  { EVENT ("GET", ""), DPL_ACCESS_VIEW, DPL_BODY_NONE, get_event, "event.read" },
  { EVENT ("GET", "/record"), DPL_ACCESS_VIEW, DPL_BODY_NONE, get_record, "event.read-signal" },
  { EVENT ("PUT", "/classification"), DPL_ACCESS_MANAGE, DPL_BODY_JSON, classify, "event.classify" },
  { EVENT ("POST", "/comments"), DPL_ACCESS_MANAGE, DPL_BODY_JSON, comment, "event.comment" },
  { EVENT ("POST", "/more"), DPL_ACCESS_MANAGE, DPL_BODY_NONE, ask_for_more, "event.ask-for-more" },
  { PATIENT ("GET", "/kit"), DPL_ACCESS_VIEW, DPL_BODY_NONE, get_kit },
  { PATIENT ("GET", "/live"), DPL_ACCESS_VIEW, DPL_BODY_NONE, get_live, "patient.watch" },
  { PATIENT ("POST", "/settings"), DPL_ACCESS_MANAGE, DPL_BODY_JSON, configure, "patient.configure" },
  { PATIENT ("POST", "/messages"), DPL_ACCESS_MANAGE, DPL_BODY_JSON, send_message, "patient.message" },
  { NULL },
};
