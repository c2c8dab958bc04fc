/* The gateway's side towards the centre. Each kind of call has a lane of its own, with one call in it at a time. */
#include "app/telemetry/common/program.h"
#include "app/telemetry/gateway/gateway.h"
#include "app/telemetry/gateway/patient.h"
#include "engine/base/i18n.h"

#include <libsoup/soup.h>

#define TICK_MS 250
#define FIRST_PAUSE_S 0.25
#define LONGEST_PAUSE_S 15.0
#define REMEMBERED_ORDERS 256
#define RECORDER_PATIENCE_MS 3000 /* before a press goes without its ECG */

typedef enum {
  LANE_RECORDS,
  LANE_PRESSES,
  LANE_POLL,
  LANE_ACKNOWLEDGEMENTS,
  LANE_STATUS,
  LANE_LIVE,
  N_LANES,
} LaneName;

typedef struct {
  gboolean busy;
  double pause_s; /* 0 while its calls succeed */
  gint64 paused_until_us;
} Lane;

struct DplUplink {
  DplGateway *gateway;
  DplClient *client;
  char *complaint;
  guint timer;
  Lane lanes[N_LANES];

  DplUid record;     /* on its way */
  DplUid press;      /* on its way without its ECG */
  GHashTable *told;  /* the uids of those that have gone so */
  DplOrder *order;   /* being acknowledged */
  gboolean in_touch; /* the last poll was answered */
  gint64 last_order;
};

static gboolean
is_free (const DplUplink *uplink, LaneName name)
{
  return !uplink->lanes[name].busy && g_get_monotonic_time () >= uplink->lanes[name].paused_until_us;
}

/* Frees the lane; after a failure, for a time that doubles, and differs so that gateways do not return as one. */
static gboolean
conclude (DplUplink *uplink, LaneName name, const DplReply *reply)
{
  Lane *lane = &uplink->lanes[name];

  lane->busy = FALSE;
  lane->pause_s = reply->error == NULL ? 0 : CLAMP (2 * lane->pause_s, FIRST_PAUSE_S, LONGEST_PAUSE_S);
  lane->paused_until_us =
      g_get_monotonic_time () + (gint64) (g_random_double_range (0.5, 1) * lane->pause_s * G_USEC_PER_SEC);
  if (reply->error != NULL)
    dpl_complain_once (&uplink->complaint, "%s", reply->error);
  return reply->error == NULL;
}

static void
on_record_sent (const DplReply *reply, gpointer user_data)
{
  DplUplink *uplink = user_data;

  /* Only the centre's own word that it holds this record lets it go: not a proxy's page, whatever its status. */
  if (reply->error == NULL && !dpl_json_text_is (reply->json, "uid", uplink->record.hex))
    conclude (uplink, LANE_RECORDS, &(DplReply){ .error = _ ("The answer is not a reception centre’s") });
  else if (conclude (uplink, LANE_RECORDS, reply))
    dpl_spool_remove (uplink->gateway->spool, &uplink->record);
  else if (reply->status == SOUP_STATUS_UNPROCESSABLE_ENTITY)
    dpl_spool_set_aside (uplink->gateway->spool, &uplink->record);
  dpl_uplink_update (uplink);
}

static void
send_record (DplUplink *uplink)
{
  g_autoptr (DplRecord) record = dpl_spool_read (uplink->gateway->spool, 0);

  if (record == NULL)
    return;

  g_autoptr (GBytes) bytes = dpl_record_encode (record);
  uplink->record = record->uid;
  uplink->lanes[LANE_RECORDS].busy = TRUE;
  dpl_client_upload (uplink->client, "/kit/records", bytes, on_record_sent, uplink);
}

static void
on_press_sent (const DplReply *reply, gpointer user_data)
{
  DplUplink *uplink = user_data;

  if (conclude (uplink, LANE_PRESSES, reply))
    g_hash_table_add (uplink->told, g_strdup (uplink->press.hex));
}

/* The clinic hears of a press even if the recorder is out of reach. The press stays here for the recorder, whose
 * record then completes the event. */
static void
send_bare_press (DplUplink *uplink)
{
  gint64 time_ms;

  if (uplink->gateway->status != NULL ||
      !dpl_button_find (uplink->gateway->folder, uplink->told, &uplink->press, &time_ms) ||
      llabs (g_get_real_time () / 1000 - time_ms) < RECORDER_PATIENCE_MS)
    return;

  g_autoptr (DplRecord) record = dpl_record_new (DPL_RECORD_MANUAL);
  record->uid = uplink->press;
  record->time_ms = time_ms;
  record->rate_hz = 1000;
  record->span = (DplSpan){ time_ms, time_ms };

  g_autoptr (GBytes) bytes = dpl_record_encode (record);
  uplink->lanes[LANE_PRESSES].busy = TRUE;
  dpl_client_upload (uplink->client, "/kit/records", bytes, on_press_sent, uplink);
}

static gboolean
order_has_uid (gconstpointer order, gconstpointer uid)
{
  return g_str_equal (((const DplOrder *) order)->uid.hex, uid);
}

static void
take_order (DplGateway *gateway, JsonObject *json)
{
  DplOrder order = { .json = json };

  if (!dpl_uid_parse (&order.uid, dpl_json_get_text (json, "uid")) ||
      g_ptr_array_find_with_equal_func (gateway->orders, order.uid.hex, order_has_uid, NULL))
    return;
  if (dpl_json_text_is (json, "kind", "message")) {
    dpl_messages_add (gateway->folder, json);
    order.state = DPL_ORDER_FINISHED;
  }
  json_object_ref (json);
  g_ptr_array_add (gateway->orders, g_memdup2 (&order, sizeof order));
}

static void
on_polled (const DplReply *reply, gpointer user_data)
{
  DplUplink *uplink = user_data;
  DplGateway *gateway = uplink->gateway;
  const gboolean was_in_touch = uplink->in_touch;
  JsonObject *json;

  uplink->in_touch = conclude (uplink, LANE_POLL,
                               reply->error != NULL || reply->json != NULL
                                   ? reply
                                   : &(DplReply){ .error = _ ("The answer is not a reception centre’s") });
  if (!uplink->in_touch) {
    uplink->last_order = 0; /* the centre may come back from a backup */
  } else if (!was_in_touch) {
    dpl_complain_once (&uplink->complaint, "%s", _ ("The centre is connected"));
    gateway->status_changed = TRUE;
    for (guint i = 0; i < N_LANES; i++)
      uplink->lanes[i].paused_until_us = 0;
  }
  for (guint i = 0; (json = dpl_json_get_item (reply->json, "commands", i)) != NULL; i++) {
    take_order (gateway, json);
    uplink->last_order = MAX (uplink->last_order, dpl_json_get_int (json, "id"));
  }
  gateway->live = dpl_json_get_flag (reply->json, "live");
  dpl_downlink_update (gateway->downlink);
  dpl_uplink_update (uplink);
}

static void
send_poll (DplUplink *uplink)
{
  g_autofree char *path =
      g_strdup_printf ("/kit/commands?after=%" G_GINT64_FORMAT "&live=%d&wait=%d", uplink->last_order,
                       uplink->gateway->live, uplink->in_touch ? DPL_POLL_S : 0);

  uplink->lanes[LANE_POLL].busy = TRUE;
  dpl_client_call (uplink->client, "GET", path, NULL, NULL, on_polled, uplink);
}

static void
on_acknowledged (const DplReply *reply, gpointer user_data)
{
  DplUplink *uplink = user_data;
  GPtrArray *orders = uplink->gateway->orders;

  if (conclude (uplink, LANE_ACKNOWLEDGEMENTS, reply) || reply->status == SOUP_STATUS_NOT_FOUND)
    uplink->order->state = DPL_ORDER_ACKNOWLEDGED;
  while (orders->len > REMEMBERED_ORDERS && ((const DplOrder *) orders->pdata[0])->state == DPL_ORDER_ACKNOWLEDGED)
    g_ptr_array_remove_index (orders, 0);
  dpl_uplink_update (uplink);
}

static gboolean
order_is_finished (gconstpointer order, gconstpointer unused)
{
  return ((const DplOrder *) order)->state == DPL_ORDER_FINISHED;
}

/* In order, so that the settings which a restart repeats are the latest ones. */
static void
send_acknowledgement (DplUplink *uplink)
{
  static const char *const outcomes[] = { "done", "full", "invalid", "gone" };
  guint index;

  if (!g_ptr_array_find_with_equal_func (uplink->gateway->orders, NULL, order_is_finished, &index))
    return;
  uplink->order = uplink->gateway->orders->pdata[index];
  uplink->lanes[LANE_ACKNOWLEDGEMENTS].busy = TRUE;

  const DplOutcome outcome =
      uplink->order->outcome < G_N_ELEMENTS (outcomes) ? uplink->order->outcome : DPL_OUTCOME_INVALID;
  dpl_client_call (uplink->client, "POST", "/kit/acknowledgements",
                   dpl_json_new ("ss", "uid", uplink->order->uid.hex, "outcome", outcomes[outcome]), NULL,
                   on_acknowledged, uplink);
}

static void
on_status_sent (const DplReply *reply, gpointer user_data)
{
  DplUplink *uplink = user_data;

  uplink->gateway->status_changed |= !conclude (uplink, LANE_STATUS, reply);
  dpl_uplink_update (uplink);
}

static void
send_status (DplUplink *uplink)
{
  DplGateway *gateway = uplink->gateway;

  if (!gateway->status_changed)
    return;
  gateway->status_changed = FALSE;
  uplink->lanes[LANE_STATUS].busy = TRUE;
  dpl_client_call (
      uplink->client, "PUT", "/kit/status",
      dpl_json_new ("o", "recorder", gateway->status != NULL ? json_object_ref (gateway->status) : NULL), NULL,
      on_status_sent, uplink);
}

static void
on_pieces_sent (const DplReply *reply, gpointer user_data)
{
  conclude (user_data, LANE_LIVE, reply);
}

static void
send_pieces (DplUplink *uplink)
{
  GByteArray *pieces = uplink->gateway->pieces;

  if (pieces->len == 0)
    return;

  g_autoptr (GBytes) bytes = g_bytes_new (pieces->data, pieces->len);
  g_byte_array_set_size (pieces, 0);
  uplink->lanes[LANE_LIVE].busy = TRUE;
  dpl_client_upload (uplink->client, "/kit/live", bytes, on_pieces_sent, uplink);
}

void
dpl_uplink_update (DplUplink *uplink)
{
  static void (*const senders[N_LANES]) (DplUplink *) = { send_record,          send_bare_press, send_poll,
                                                          send_acknowledgement, send_status,     send_pieces };

  for (LaneName name = 0; name < N_LANES; name++)
    if (is_free (uplink, name))
      senders[name](uplink);
}

static gboolean
on_tick (gpointer uplink)
{
  dpl_uplink_update (uplink);
  return G_SOURCE_CONTINUE;
}

DplUplink *
dpl_uplink_new (DplGateway *gateway, DplClient *client)
{
  DplUplink *uplink = g_new (DplUplink, 1);

  *uplink = (DplUplink){ gateway, client, .told = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL) };
  uplink->timer = g_timeout_add (TICK_MS, on_tick, uplink);
  dpl_uplink_update (uplink);
  return uplink;
}

void
dpl_uplink_free (DplUplink *uplink)
{
  g_source_remove (uplink->timer);
  g_hash_table_unref (uplink->told);
  g_free (uplink->complaint);
  g_free (uplink);
}
