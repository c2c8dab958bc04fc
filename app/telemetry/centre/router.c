#include "app/telemetry/centre/router.h"

#include "app/telemetry/centre/holding.h"
#include "app/telemetry/centre/secrets.h"
#include "app/telemetry/common/address.h"
#include "app/telemetry/common/gzip.h"
#include "app/telemetry/common/program.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"

#include <string.h>

#define BEARER "Bearer "
#define MAX_ID_DIGITS 15

static const DplRoute *const tables[] = { dpl_kit_routes, dpl_review_routes, dpl_session_routes, dpl_admin_routes,
                                          dpl_page_routes };

/* By DplBody: as sent, and also once inflated. */
static const gsize body_limits[] = { 0, 32 << 10, 64 << 10, DPL_RECORD_MAX_BYTES };

static gboolean
matches (const char *pattern, const char *path, gint64 *id)
{
  const gsize fixed = strcspn (pattern, "{");

  if (strncmp (pattern, path, fixed) != 0)
    return FALSE;
  if (pattern[fixed] == '\0')
    return path[fixed] == '\0';

  const gsize n_digits = strspn (path + fixed, G_CSET_DIGITS);
  if (n_digits == 0 || n_digits > MAX_ID_DIGITS ||
      !g_str_equal (strchr (pattern, '}') + 1, path + fixed + n_digits))
    return FALSE;
  *id = g_ascii_strtoll (path + fixed, NULL, 10);
  return TRUE;
}

static gboolean
find_route (DplRequest *request, const char *path)
{
  gboolean known = FALSE;

  for (guint i = 0; i < G_N_ELEMENTS (tables); i++) {
    for (const DplRoute *route = tables[i]; route->method != NULL; route++) {
      if (!matches (route->path, path, &request->id))
        continue;
      known = TRUE;
      if (g_str_equal (route->method, soup_server_message_get_method (request->message))) {
        request->route = route;
        return TRUE;
      }
    }
  }
  return dpl_request_refuse (request, known ? SOUP_STATUS_METHOD_NOT_ALLOWED : SOUP_STATUS_NOT_FOUND,
                             _ ("There is no such route"));
}

/* Another site's page must not reach the centre through the browser: not by its own origin, and not, where there is
 * no certificate to stop it, by pointing its own name at loopback. */
static gboolean
check_origin (DplRequest *request)
{
  const gboolean secure = soup_server_is_https (request->centre->server);
  const char *origin = dpl_request_get_header (request, "Origin");
  g_autofree char *own =
      g_strconcat (secure ? "https://" : "http://", dpl_request_get_header (request, "Host"), NULL);

  if ((origin != NULL && !g_str_equal (origin, own)) ||
      (!secure && !dpl_host_is_loopback (g_uri_get_host (soup_server_message_get_uri (request->message)))))
    return dpl_request_refuse (request, SOUP_STATUS_FORBIDDEN, _ ("The request comes from another site"));
  return TRUE;
}

static gboolean
check_body_headers (DplRequest *request)
{
  SoupMessageHeaders *headers = soup_server_message_get_request_headers (request->message);
  const char *coding = dpl_request_get_header (request, "Content-Encoding");
  const DplBody body = request->route->body;

  if (dpl_request_get_header (request, "Transfer-Encoding") != NULL)
    return dpl_request_refuse (request, SOUP_STATUS_LENGTH_REQUIRED, _ ("A body has to state its length"));
  if ((guint64) soup_message_headers_get_content_length (headers) > body_limits[body])
    return dpl_request_refuse (request, SOUP_STATUS_REQUEST_ENTITY_TOO_LARGE,
                               _ ("The body is larger than is allowed"));
  if (body != DPL_BODY_NONE &&
      (g_strcmp0 (soup_message_headers_get_content_type (headers, NULL),
                  body == DPL_BODY_JSON ? "application/json" : "application/octet-stream") != 0 ||
       (coding != NULL && !g_str_equal (coding, "gzip"))))
    return dpl_request_refuse (request, SOUP_STATUS_UNSUPPORTED_MEDIA_TYPE, _ ("The body is of the wrong type"));
  return TRUE;
}

static gboolean
is_reading (const DplRequest *request)
{
  return g_str_equal (request->route->method, "GET");
}

/* A browser adds a cookie whoever asks it to, so a change also needs the token that only the centre's page has. */
static gboolean
read_token (DplRequest *request)
{
  const char *authorization = dpl_request_get_header (request, "Authorization"),
             *cookies = dpl_request_get_header (request, "Cookie");

  if (authorization != NULL && g_str_has_prefix (authorization, BEARER)) {
    request->token = g_strdup (authorization + strlen (BEARER));
    return TRUE;
  }

  g_auto (GStrv) parts = g_strsplit (cookies != NULL ? cookies : "", ";", -1);
  for (GStrv part = parts; *part != NULL && request->token == NULL; part++)
    if (g_str_has_prefix (g_strstrip (*part), DPL_SESSION_COOKIE "="))
      request->token = g_strdup (strchr (*part, '=') + 1);
  if (request->token == NULL || is_reading (request) || request->route->access == DPL_ACCESS_PUBLIC)
    return TRUE;

  g_autofree char *expected = dpl_token_hash (request->token, "csrf");
  return dpl_secret_equal (expected, dpl_request_get_header (request, "X-CSRF-Token")) ||
         dpl_request_refuse (request, SOUP_STATUS_FORBIDDEN, _ ("The request comes from another site"));
}

/* Returns the caller's role, or NULL. */
static const char *
identify (DplRequest *request)
{
  DplStorage *storage = request->centre->storage;
  const gboolean is_kit = request->token != NULL && g_str_has_prefix (request->token, "kit-");
  g_autofree char *hash = request->token != NULL ? dpl_token_hash (request->token, "stored") : NULL;

  g_clear_pointer (&request->caller, json_object_unref);
  request->caller = is_kit ? dpl_storage_find_kit (storage, hash) : dpl_storage_find_session (storage, hash);
  if (request->caller == NULL)
    return NULL;

  /* No login holds a space. */
  g_free (request->actor);
  request->actor = is_kit ? g_strdup_printf ("kit %" G_GINT64_FORMAT, dpl_json_get_int (request->caller, "id"))
                          : g_strdup (dpl_json_get_text (request->caller, "login"));
  request->patient = dpl_json_get_int (request->caller, "patient");
  return is_kit ? "kit" : dpl_json_get_label (request->caller, "role");
}

static gboolean
may_reach_patient (DplRequest *request, DplPermission needed)
{
  DplStorage *storage = request->centre->storage;

  request->patient = request->id;
  if (strstr (request->route->path, "{event}") != NULL) {
    g_clear_pointer (&request->event, json_object_unref);
    request->event = dpl_storage_find_event (storage, request->id);
    request->patient = dpl_json_get_int (request->event, "patient");
  }
  return dpl_storage_get_permission (storage, dpl_json_get_int (request->caller, "id"), request->patient) >= needed;
}

static gboolean
may_call (DplRequest *request, const char *role)
{
  const gboolean clinician = g_str_equal (role, "clinician"), administrator = g_str_equal (role, "administrator");

  switch (request->route->access) {
  case DPL_ACCESS_USER:
    return clinician || administrator;
  case DPL_ACCESS_ADMINISTRATOR:
    return administrator;
  case DPL_ACCESS_CLINICIAN:
    return clinician;
  case DPL_ACCESS_VIEW:
    return clinician && may_reach_patient (request, DPL_PERMISSION_VIEW);
  case DPL_ACCESS_MANAGE:
    return clinician && may_reach_patient (request, DPL_PERMISSION_MANAGE);
  case DPL_ACCESS_KIT:
    return g_str_equal (role, "kit");
  default:
    return FALSE;
  }
}

/* What does not exist is refused like what is not allowed, so that neither shows. */
static gboolean
authorise (DplRequest *request)
{
  request->action = NULL;
  if (request->route->access == DPL_ACCESS_PUBLIC)
    return TRUE;

  const char *role = identify (request);
  if (role == NULL)
    return dpl_request_refuse (request, SOUP_STATUS_UNAUTHORIZED,
                               request->route->access == DPL_ACCESS_KIT
                                   ? _ ("The centre does not accept this kit’s credential")
                                   : _ ("You are not signed in"));
  if (may_call (request, role))
    return TRUE;
  request->action = "denied";
  return dpl_request_refuse (request, SOUP_STATUS_FORBIDDEN, _ ("You have no permission for this"));
}

static void
audit (const DplRequest *request)
{
  g_autofree char *call = g_strjoin (" ", request->route->method,
                                     g_uri_get_path (soup_server_message_get_uri (request->message)), NULL);

  if (request->action != NULL)
    dpl_storage_audit (request->centre->storage,
                       &(DplAuditEntry){ request->actor != NULL ? request->actor : "", request->address,
                                         request->action, request->detail != NULL ? request->detail : call,
                                         request->patient });
}

static void
commit (DplRequest *request)
{
  g_autoptr (GError) error = NULL;

  if (dpl_centre_commit (request->centre, &error))
    return;
  request->action = NULL;
  soup_message_headers_remove (soup_server_message_get_response_headers (request->message), "Set-Cookie");
  if (error->code == G_IO_ERROR_NO_SPACE)
    dpl_request_refuse (request, SOUP_STATUS_INSUFFICIENT_STORAGE, _ ("The centre’s disk is full"));
  else if (error->code == G_IO_ERROR_EXISTS && request->conflict != NULL)
    dpl_request_refuse (request, SOUP_STATUS_CONFLICT, "%s", request->conflict);
  else
    dpl_request_refuse (request, SOUP_STATUS_INTERNAL_SERVER_ERROR, _ ("The centre’s database fails"));
}

/* A change and its entry in the log stand or fall together. A reading is logged afterwards, so that a full disk
 * does not keep a clinician from an ECG. */
static void
conclude (DplRequest *request, gboolean writing)
{
  if (writing)
    audit (request);
  commit (request);
  if (writing || request->action == NULL)
    return;
  dpl_storage_begin (request->centre->storage, TRUE);
  audit (request);
  if (!dpl_centre_commit (request->centre, NULL))
    dpl_complain (_ ("Missing from the audit log: %s by %s, of patient %ld"), request->action, request->actor,
                  (long) request->patient);
}

void
dpl_router_dispatch (DplRequest *request)
{
  const gboolean writing = !is_reading (request);

  request->hold = DPL_HOLD_NONE;
  dpl_storage_begin (request->centre->storage, writing);
  if (authorise (request)) {
    request->action = request->route->action;
    request->route->handle (request);
    if (request->action == request->route->action && !SOUP_STATUS_IS_SUCCESSFUL (request->status))
      request->action = NULL;
  }
  conclude (request, writing);
  if (request->status == 0)
    dpl_request_hold (request);
  else
    dpl_request_send (request);
}

/* All that the headers can tell is checked before a body is taken in; a refused one is dropped as it comes. */
static void
on_headers (SoupServer *server, SoupServerMessage *message, const char *path, GHashTable *query, gpointer centre)
{
  DplRequest *request = dpl_request_new (centre, message, query);

  if (check_origin (request) && find_route (request, path) && read_token (request)) {
    dpl_storage_begin (request->centre->storage, FALSE);
    if (authorise (request))
      check_body_headers (request);
    conclude (request, FALSE);
  }
  if (request->status == 0)
    soup_message_body_set_accumulate (soup_server_message_get_request_body (message), TRUE);
  else
    dpl_request_send (request);
}

static gboolean
read_body (DplRequest *request)
{
  g_autoptr (GBytes) sent = soup_message_body_flatten (soup_server_message_get_request_body (request->message));
  g_autoptr (GError) error = NULL;

  request->bytes = dpl_request_get_header (request, "Content-Encoding") != NULL
                       ? dpl_gzip_inflate (sent, body_limits[request->route->body], &error)
                       : g_bytes_ref (sent);
  if (request->bytes != NULL && request->route->body == DPL_BODY_JSON)
    request->json = dpl_json_parse (request->bytes, &error);
  return error == NULL || dpl_request_refuse (request,
                                              error->code == DPL_ERROR_LIMIT ? SOUP_STATUS_REQUEST_ENTITY_TOO_LARGE
                                                                             : SOUP_STATUS_BAD_REQUEST,
                                              "%s", error->message);
}

static void
on_body (SoupServer *server, SoupServerMessage *message, const char *path, GHashTable *query, gpointer centre)
{
  DplRequest *request = dpl_request_from_message (message);

  if (request == NULL || request->status != 0)
    return;
  if (request->route->body == DPL_BODY_NONE || read_body (request))
    dpl_router_dispatch (request);
  else
    dpl_request_send (request);
}

/* libsoup answers some malformed requests itself, after reading their bodies: nothing is kept until it is wanted.
 */
static void
on_request_started (SoupServer *server, SoupServerMessage *message, gpointer user_data)
{
  soup_message_body_set_accumulate (soup_server_message_get_request_body (message), FALSE);
}

void
dpl_router_attach (DplCentre *centre)
{
  g_signal_connect (centre->server, "request-started", G_CALLBACK (on_request_started), NULL);
  soup_server_add_early_handler (centre->server, NULL, on_headers, centre, NULL);
  soup_server_add_handler (centre->server, NULL, on_body, centre, NULL);
}

void
dpl_router_list (void)
{
  static const char *const names[] = { "public", "user", "administrator", "clinician", "view", "manage", "kit" };

  for (guint i = 0; i < G_N_ELEMENTS (tables); i++)
    for (const DplRoute *route = tables[i]; route->method != NULL; route++)
      dpl_say ("%s %s %s", route->method, route->path, names[route->access]);
}
