#include "app/telemetry/centre/holding.h"

#include "app/telemetry/centre/router.h"
#include "app/telemetry/centre/secrets.h"
#include "engine/base/i18n.h"

#define MAX_WAIT_S 50
#define MAX_HELD_PER_CALLER 8 /* in one topic; a poll whose client has gone is noticed only when it is answered */
#define MAX_HASHING 32
#define REVISION_DIGITS 20

static gpointer
make_topic (DplTopic topic, gint64 id)
{
  return GSIZE_TO_POINTER ((gsize) id * DPL_N_TOPICS + topic);
}

static gboolean
resume (gpointer data)
{
  DplRequest *request = data;
  SoupServerMessage *message = request->message;

  if (request->hold == DPL_HOLD_HASHING)
    request->centre->n_hashing--;
  if (!request->gone)
    dpl_router_dispatch (request);
  g_object_unref (message);
  return G_SOURCE_REMOVE;
}

static gboolean
resume_woken (gpointer data)
{
  DplCentre *centre = data;
  GQueue woken = centre->woken;

  /* A handler may wake others, for the next round. */
  g_queue_init (&centre->woken);
  centre->waker = 0;
  while (woken.length > 0)
    resume (g_queue_pop_head (&woken));
  return G_SOURCE_REMOVE;
}

static void
release (DplCentre *centre, GQueue *queue, GList *link)
{
  g_queue_unlink (queue, link);
  g_queue_push_tail_link (&centre->woken, link);
  if (centre->waker == 0)
    centre->waker = g_idle_add_full (G_PRIORITY_DEFAULT, resume_woken, centre, NULL);
}

static gboolean
release_all (gpointer topic, gpointer data, gpointer centre)
{
  for (GQueue *queue = data; queue != NULL && queue->head != NULL;)
    release (centre, queue, queue->head);
  return TRUE;
}

void
dpl_centre_wake (DplCentre *centre, DplTopic topic, gint64 id)
{
  release_all (NULL, g_hash_table_lookup (centre->waiting, make_topic (topic, id)), centre);
}

void
dpl_centre_wake_all (DplCentre *centre)
{
  g_hash_table_foreach_remove (centre->waiting, release_all, centre);
}

static gboolean
release_overdue (gpointer topic, gpointer data, gpointer centre)
{
  GQueue *queue = data;

  for (GList *link = queue->head, *next; link != NULL; link = next) {
    next = link->next;
    if (((const DplRequest *) link->data)->deadline_us <= g_get_monotonic_time ())
      release (centre, queue, link);
  }
  return queue->length == 0;
}

/* One timer for all: with one each, every turn of the main loop would cost as much as there are gateways. */
static gboolean
on_second (gpointer data)
{
  DplCentre *centre = data;

  g_hash_table_foreach_remove (centre->waiting, release_overdue, centre);
  return G_SOURCE_CONTINUE;
}

gboolean
dpl_request_wait (DplRequest *request, DplTopic topic, gint64 id)
{
  const gint64 now_us = g_get_monotonic_time ();

  if (request->deadline_us == 0)
    request->deadline_us = now_us + dpl_request_get_number (request, "wait", 0, MAX_WAIT_S) * G_TIME_SPAN_SECOND;
  if (now_us >= request->deadline_us)
    return FALSE;
  request->hold = DPL_HOLD_WAITING;
  request->topic = make_topic (topic, id);
  return TRUE;
}

void
dpl_request_answer_news (DplRequest *request, DplTopic topic, gint64 id, JsonObject *json)
{
  g_autoptr (JsonObject) news = json;
  g_autoptr (GBytes) bytes = dpl_json_encode (news);
  g_autofree char *revision = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, bytes);

  revision[REVISION_DIGITS] = '\0';
  if (request->query != NULL && g_strcmp0 (g_hash_table_lookup (request->query, "seen"), revision) == 0 &&
      dpl_request_wait (request, topic, id))
    return;
  json_object_set_string_member (news, "revision", revision);
  dpl_request_answer (request, SOUP_STATUS_OK, g_steal_pointer (&news));
}

static void
enqueue (DplRequest *request)
{
  DplCentre *centre = request->centre;
  GQueue *queue = g_hash_table_lookup (centre->waiting, request->topic);
  guint n_own = 0;

  if (queue == NULL) {
    queue = g_queue_new ();
    g_hash_table_insert (centre->waiting, request->topic, queue);
  }
  g_queue_push_tail (queue, request);
  for (GList *link = queue->tail; link != NULL; link = link->prev) {
    DplRequest *held = link->data;

    if (g_str_equal (held->actor, request->actor) && ++n_own > MAX_HELD_PER_CALLER) {
      held->deadline_us = g_get_monotonic_time ();
      release (centre, queue, link);
      return;
    }
  }
}

static void
hash_in_thread (gpointer data, gpointer user_data)
{
  DplPasswordWork *work = &((DplRequest *) data)->password;

  work->verified = work->attempt != NULL && dpl_password_verify (work->attempt, work->against);
  if (work->fresh != NULL && (work->attempt == NULL || work->verified))
    work->fresh_hash = dpl_password_hash (work->fresh);
  work->done = TRUE;
  g_idle_add_full (G_PRIORITY_DEFAULT, resume, data, NULL);
}

gboolean
dpl_request_work_on_password (DplRequest *request, const char *attempt, const char *against, const char *fresh)
{
  DplPasswordWork *work = &request->password;

  if (work->done) {
    work->verified &= g_strcmp0 (against, work->against) == 0; /* it may have been changed meanwhile */
    if (fresh == NULL || work->fresh_hash != NULL || (attempt != NULL && !work->verified))
      return TRUE;
  }
  if (work->done || request->centre->n_hashing >= MAX_HASHING)
    return dpl_request_refuse (request, SOUP_STATUS_SERVICE_UNAVAILABLE,
                               _ ("The centre is busy. Try again shortly."));
  *work = (DplPasswordWork){ g_strdup (attempt), g_strdup (against), g_strdup (fresh) };
  request->hold = DPL_HOLD_HASHING;
  return FALSE;
}

void
dpl_request_hold (DplRequest *request)
{
  g_object_ref (request->message);
  if (!request->paused)
    soup_server_message_pause (request->message);
  request->paused = TRUE;
  if (request->hold == DPL_HOLD_WAITING) {
    enqueue (request);
  } else {
    request->centre->n_hashing++;
    g_thread_pool_push (request->centre->hasher, request, NULL);
  }
}

void
dpl_holding_start (DplCentre *centre)
{
  centre->waiting = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_queue_free);
  centre->timer = g_timeout_add (1000, on_second, centre);

  /* One at a time, which bounds the memory. */
  centre->hasher = g_thread_pool_new (hash_in_thread, NULL, 1, FALSE, NULL);
}

void
dpl_holding_stop (DplCentre *centre)
{
  while (centre->n_hashing > 0)
    g_main_context_iteration (NULL, TRUE);
  g_thread_pool_free (centre->hasher, FALSE, TRUE);
  dpl_centre_wake_all (centre);
  g_clear_handle_id (&centre->waker, g_source_remove);
  g_clear_handle_id (&centre->timer, g_source_remove);
  for (DplRequest *request; (request = g_queue_pop_head (&centre->woken)) != NULL;)
    g_object_unref (request->message);
}
