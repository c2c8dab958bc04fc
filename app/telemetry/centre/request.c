#include "app/telemetry/centre/request.h"

#include "engine/base/i18n.h"

#include <string.h>

#define DATA_KEY "dpl-request"
#define MAX_LINE 200
#define MAX_PROSE 2000

static void
free_request (gpointer data)
{
  DplRequest *request = data;

  g_clear_pointer (&request->query, g_hash_table_unref);
  g_clear_pointer (&request->caller, json_object_unref);
  g_clear_pointer (&request->event, json_object_unref);
  g_clear_pointer (&request->json, json_object_unref);
  g_clear_pointer (&request->bytes, g_bytes_unref);
  g_clear_pointer (&request->answer, g_bytes_unref);
  g_free (request->address);
  g_free (request->token);
  g_free (request->actor);
  g_free (request->detail);
  g_free (request->password.attempt);
  g_free (request->password.against);
  g_free (request->password.fresh);
  g_free (request->password.fresh_hash);
  g_free (request);
}

static void
on_finished (DplRequest *request)
{
  request->gone = TRUE;
}

DplRequest *
dpl_request_new (DplCentre *centre, SoupServerMessage *message, GHashTable *query)
{
  DplRequest *request = g_new (DplRequest, 1);
  const char *address = soup_server_message_get_remote_host (message);

  *request = (DplRequest){ centre, message, .address = g_strdup (address != NULL ? address : ""),
                           .query = query != NULL ? g_hash_table_ref (query) : NULL };
  g_object_set_data_full (G_OBJECT (message), DATA_KEY, request, free_request);
  g_signal_connect_swapped (message, "finished", G_CALLBACK (on_finished), request);
  return request;
}

DplRequest *
dpl_request_from_message (SoupServerMessage *message)
{
  return g_object_get_data (G_OBJECT (message), DATA_KEY);
}

void
dpl_request_answer_bytes (DplRequest *request, const char *content_type, GBytes *bytes)
{
  g_clear_pointer (&request->answer, g_bytes_unref);
  request->status = SOUP_STATUS_OK;
  request->content_type = content_type;
  request->answer = bytes;
}

void
dpl_request_answer (DplRequest *request, guint status, JsonObject *json)
{
  dpl_request_answer_bytes (request, "application/json", dpl_json_encode (json));
  request->status = status;
  json_object_unref (json);
}

gboolean
dpl_request_refuse (DplRequest *request, guint status, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *message = g_strdup_vprintf (format, args);
  va_end (args);
  dpl_request_answer (request, status, dpl_json_new ("s", "message", message));
  return FALSE;
}

void
dpl_request_conclude (DplRequest *request, gboolean found)
{
  if (found)
    dpl_request_answer (request, SOUP_STATUS_OK, json_object_new ());
  else
    dpl_request_refuse (request, SOUP_STATUS_NOT_FOUND, _ ("There is no such item"));
}

void
dpl_request_send (DplRequest *request)
{
  static const char *const protections[][2] = {
    { "Cache-Control", "no-store" },
    { "Content-Security-Policy",
      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'" },
    { "Referrer-Policy", "no-referrer" },
    { "X-Content-Type-Options", "nosniff" },
  };
  SoupMessageHeaders *headers = soup_server_message_get_response_headers (request->message);

  if (request->gone)
    return;
  for (guint i = 0; i < G_N_ELEMENTS (protections); i++)
    soup_message_headers_replace (headers, protections[i][0], protections[i][1]);
  soup_message_headers_replace (headers, "Content-Type", request->content_type);
  soup_message_body_append_bytes (soup_server_message_get_response_body (request->message), request->answer);
  soup_server_message_set_status (request->message, request->status, NULL);
  if (request->paused)
    soup_server_message_unpause (request->message);
  request->paused = FALSE;
}

void
dpl_request_set_detail (DplRequest *request, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_free (request->detail);
  request->detail = g_strdup_vprintf (format, args);
  va_end (args);
}

const char *
dpl_request_get_header (const DplRequest *request, const char *name)
{
  return soup_message_headers_get_one (soup_server_message_get_request_headers (request->message), name);
}

gint64
dpl_request_get_number (const DplRequest *request, const char *key, gint64 usual, gint64 most)
{
  const char *text = request->query != NULL ? g_hash_table_lookup (request->query, key) : NULL;
  gint64 number;

  return text != NULL && g_ascii_string_to_signed (text, 10, G_MININT64, G_MAXINT64, &number, NULL)
             ? CLAMP (number, 0, most)
             : usual;
}

gboolean
dpl_request_take_text (DplRequest *request, const char *key, DplTextKind kind, const char **text)
{
  const int most = kind == DPL_TEXT_LINE ? MAX_LINE : MAX_PROSE;

  *text = dpl_json_get_label (request->json, key);
  if ((*text)[strspn (*text, " \n")] == '\0' || g_utf8_strlen (*text, -1) > most)
    return dpl_request_refuse (request, SOUP_STATUS_BAD_REQUEST, _ ("“%s” needs a text of up to %d characters"),
                               key, most);
  for (const char *at = *text; *at != '\0'; at = g_utf8_next_char (at))
    if (g_unichar_iscntrl (g_utf8_get_char (at)) && !(kind == DPL_TEXT_PROSE && (*at == '\n' || *at == '\t')))
      return dpl_request_refuse (request, SOUP_STATUS_BAD_REQUEST, _ ("“%s” holds a control character"), key);
  return TRUE;
}
