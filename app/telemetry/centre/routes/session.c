/* The first set-up, signing in and out, and passwords. */
#include "app/telemetry/centre/holding.h"
#include "app/telemetry/centre/router.h"
#include "app/telemetry/centre/routes/accounts.h"
#include "app/telemetry/centre/secrets.h"
#include "app/telemetry/common/client.h"
#include "engine/base/i18n.h"

#define SESSION_S (12 * 3600) /* a shift */
#define LOGIN_PATTERN "^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}$"

static gboolean
take_login (DplRequest *request, const char **login)
{
  *login = dpl_json_get_label (request->json, "login");
  return g_regex_match_simple (LOGIN_PATTERN, *login, G_REGEX_DOLLAR_ENDONLY, 0) ||
         dpl_request_refuse (request, SOUP_STATUS_BAD_REQUEST,
                             _ ("A login is made of letters, digits and the signs . _ @ -"));
}

static gboolean
take_fresh_password (DplRequest *request, const char **password)
{
  g_autoptr (GError) error = NULL;

  *password = dpl_json_get_text (request->json, "password");
  return dpl_password_check_strength (*password, &error) ||
         dpl_request_refuse (request, SOUP_STATUS_BAD_REQUEST, "%s", error->message);
}

gboolean
dpl_request_hash_password (DplRequest *request)
{
  const char *password;

  return take_fresh_password (request, &password) && dpl_request_work_on_password (request, NULL, NULL, password);
}

void
dpl_request_add_user (DplRequest *request, const char *role)
{
  const char *login, *name;

  if (!take_login (request, &login) || !dpl_request_take_text (request, "name", DPL_TEXT_LINE, &name) ||
      !dpl_request_hash_password (request))
    return;
  request->conflict = _ ("Somebody has this login already");
  dpl_request_set_detail (request, "%s, %s", login, role);
  dpl_request_answer (request, SOUP_STATUS_CREATED,
                      dpl_json_new ("i", "id",
                                    dpl_storage_add_user (request->centre->storage, login, name, role,
                                                          request->password.fresh_hash)));
}

static void
get_about (DplRequest *request)
{
  dpl_request_answer (request, SOUP_STATUS_OK,
                      dpl_json_new ("b", "needs_setup", !dpl_storage_has_users (request->centre->storage)));
}

/* There is no default password: whoever can read the centre's output makes the first administrator. */
static void
set_up (DplRequest *request)
{
  if (dpl_storage_has_users (request->centre->storage) ||
      !dpl_secret_equal (request->centre->setup_token, dpl_json_get_text (request->json, "token")))
    dpl_request_refuse (request, SOUP_STATUS_FORBIDDEN,
                        _ ("This link is not, or no longer, the one that sets the centre up"));
  else
    dpl_request_add_user (request, "administrator");
}

/* Returns the user's id once the password has proved right; else 0, with the request held or refused. */
static gint64
prove (DplRequest *request, const char *login, const char *attempt, const char *fresh)
{
  DplCentre *centre = request->centre;
  g_autoptr (JsonObject) user = dpl_storage_find_login (centre->storage, login);

  if (!request->password.done && !dpl_throttle_attempt (centre->throttle, login, request->address)) {
    soup_message_headers_replace (soup_server_message_get_response_headers (request->message), "Retry-After",
                                  G_STRINGIFY (DPL_THROTTLE_WINDOW_S));
    return dpl_request_refuse (request, DPL_STATUS_TOO_MANY_REQUESTS,
                               _ ("There were too many attempts. Try again in five minutes."));
  }
  if (!dpl_request_work_on_password (request, attempt, dpl_json_get_text (user, "password_hash"), fresh))
    return 0;

  /* An unknown login is not logged: it may be a password typed in the wrong place. */
  g_free (request->actor);
  request->actor = g_strdup (dpl_json_get_text (user, "login"));
  if (!request->password.verified || dpl_json_get_flag (user, "disabled")) {
    request->action = "session.refused";
    return dpl_request_refuse (request, SOUP_STATUS_FORBIDDEN, _ ("The login or the password is wrong"));
  }
  dpl_throttle_forgive (centre->throttle, login, request->address);
  return dpl_json_get_int (user, "id");
}

static void
set_cookie (const DplRequest *request, const char *token)
{
  g_autofree char *cookie =
      g_strconcat (DPL_SESSION_COOKIE "=", token, "; Path=" DPL_API_ROOT "; HttpOnly; SameSite=Strict",
                   token[0] == '\0' ? "; Max-Age=0" : "",
                   soup_server_is_https (request->centre->server) ? "; Secure" : "", NULL);

  soup_message_headers_replace (soup_server_message_get_response_headers (request->message), "Set-Cookie", cookie);
}

static JsonObject *
describe_session (const DplRequest *request, const char *token)
{
  g_autofree char *hash = dpl_token_hash (token, "stored"), *csrf = dpl_token_hash (token, "csrf");

  return dpl_json_new ("os", "user", dpl_storage_find_session (request->centre->storage, hash), "csrf_token", csrf);
}

static void
sign_in (DplRequest *request)
{
  const char *login;
  const gint64 user = take_login (request, &login)
                          ? prove (request, login, dpl_json_get_label (request->json, "password"), NULL)
                          : 0;

  if (user == 0)
    return;

  g_autofree char *token = dpl_token_new (), *hash = dpl_token_hash (token, "stored");
  dpl_storage_add_session (request->centre->storage, hash, user,
                           g_get_real_time () / 1000 + (gint64) SESSION_S * 1000);

  /* A page's scripts never see the token. */
  JsonObject *session = describe_session (request, token);
  if (dpl_json_get_flag (request->json, "cookie"))
    set_cookie (request, token);
  else
    json_object_set_string_member (session, "token", token);
  dpl_request_answer (request, SOUP_STATUS_CREATED, session);
}

static void
get_session (DplRequest *request)
{
  dpl_request_answer (request, SOUP_STATUS_OK, describe_session (request, request->token));
}

static void
sign_out (DplRequest *request)
{
  g_autofree char *hash = dpl_token_hash (request->token, "stored");

  dpl_storage_end_session (request->centre->storage, hash);
  set_cookie (request, "");
  dpl_centre_wake (request->centre, DPL_TOPIC_INBOX, 0);
  dpl_request_conclude (request, TRUE);
}

static void
change_password (DplRequest *request)
{
  const char *fresh;
  const gint64 user = take_fresh_password (request, &fresh)
                          ? prove (request, dpl_json_get_label (request->caller, "login"),
                                   dpl_json_get_label (request->json, "old_password"), fresh)
                          : 0;

  if (user == 0)
    return;

  g_autofree char *hash = dpl_token_hash (request->token, "stored");
  dpl_storage_end_sessions (request->centre->storage, user, hash);
  dpl_centre_wake_all (request->centre);
  dpl_request_conclude (
      request, dpl_storage_change_user (request->centre->storage, user, NULL, request->password.fresh_hash, -1));
}

const DplRoute dpl_session_routes[] = {
  { "GET", DPL_API_ROOT "/about", DPL_ACCESS_PUBLIC, DPL_BODY_NONE, get_about },
  { "POST", DPL_API_ROOT "/setup", DPL_ACCESS_PUBLIC, DPL_BODY_JSON, set_up, "centre.set-up" },
  { "POST", DPL_API_ROOT "/session", DPL_ACCESS_PUBLIC, DPL_BODY_JSON, sign_in, "session.start" },
  { "GET", DPL_API_ROOT "/session", DPL_ACCESS_USER, DPL_BODY_NONE, get_session },
  { "DELETE", DPL_API_ROOT "/session", DPL_ACCESS_USER, DPL_BODY_NONE, sign_out, "session.end" },
  { "PUT", DPL_API_ROOT "/password", DPL_ACCESS_USER, DPL_BODY_JSON, change_password, "password.change" },
  { NULL },
};
