/* Administration: users, patients, kits, permissions and the audit log. It shows no ECG. */
#include "app/telemetry/centre/router.h"
#include "app/telemetry/centre/routes/accounts.h"
#include "app/telemetry/centre/secrets.h"
#include "app/telemetry/common/client.h"
#include "engine/base/i18n.h"

static void
answer_list (DplRequest *request, const char *key, JsonArray *rows)
{
  dpl_request_answer (request, SOUP_STATUS_OK, dpl_json_new ("a", key, rows));
}

/* The index of the body's `key` among the space-separated `words`; -1, with the request refused, if it is none. */
static int
take_choice (DplRequest *request, const char *key, const char *words)
{
  g_auto (GStrv) choices = g_strsplit (words, " ", -1);

  for (int i = 0; choices[i] != NULL; i++)
    if (dpl_json_text_is (request->json, key, choices[i]))
      return i;

  g_autofree char *list = g_strjoinv (", ", choices);
  dpl_request_refuse (request, SOUP_STATUS_BAD_REQUEST, _ ("“%s” has to be one of: %s"), key, list);
  return -1;
}

static void
list_users (DplRequest *request)
{
  answer_list (request, "users", dpl_storage_list_users (request->centre->storage));
}

static void
add_user (DplRequest *request)
{
  if (take_choice (request, "role", "clinician administrator") >= 0)
    dpl_request_add_user (request, dpl_json_get_text (request->json, "role"));
}

static void
change_user (DplRequest *request)
{
  const gboolean new_password = json_object_has_member (request->json, "password");
  const int disabled =
      json_object_has_member (request->json, "disabled") ? dpl_json_get_flag (request->json, "disabled") : -1;
  const char *name = NULL;

  /* So there is always one administrator left. */
  if (disabled == TRUE && request->id == dpl_json_get_int (request->caller, "id")) {
    dpl_request_refuse (request, SOUP_STATUS_CONFLICT, _ ("You cannot disable your own account"));
    return;
  }
  if ((json_object_has_member (request->json, "name") &&
       !dpl_request_take_text (request, "name", DPL_TEXT_LINE, &name)) ||
      (new_password && !dpl_request_hash_password (request)))
    return;
  if (new_password || disabled == TRUE) {
    dpl_storage_end_sessions (request->centre->storage, request->id, NULL);
    dpl_centre_wake_all (request->centre);
  }
  dpl_request_set_detail (request, "user %" G_GINT64_FORMAT "%s%s%s", request->id, name != NULL ? ", name" : "",
                          new_password ? ", password" : "",
                          disabled < 0 ? ""
                          : disabled   ? ", disabled"
                                       : ", enabled");
  dpl_request_conclude (request, dpl_storage_change_user (request->centre->storage, request->id, name,
                                                          request->password.fresh_hash, disabled));
}

static void
list_patients (DplRequest *request)
{
  answer_list (request, "patients", dpl_storage_list_patients (request->centre->storage));
}

static gboolean
is_past_date (const char *text)
{
  g_autofree char *midnight = g_strconcat (text, "T00:00:00Z", NULL);
  g_autoptr (GDateTime) date = g_regex_match_simple ("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", text, 0, 0)
                                   ? g_date_time_new_from_iso8601 (midnight, NULL)
                                   : NULL;

  /* With a day's grace for the time zone. */
  return date != NULL && g_date_time_to_unix (date) * G_TIME_SPAN_SECOND < g_get_real_time () + G_TIME_SPAN_DAY;
}

static gboolean
take_patient (DplRequest *request, DplPatientFields *fields)
{
  fields->birth_date = dpl_json_get_text (request->json, "birth_date");
  fields->sex = dpl_json_get_text (request->json, "sex");
  request->conflict = _ ("Another patient has this identifier");
  if (fields->birth_date != NULL && !is_past_date (fields->birth_date))
    return dpl_request_refuse (request, SOUP_STATUS_BAD_REQUEST,
                               _ ("The date of birth has to be a past date, such as 1958-03-21"));
  return dpl_request_take_text (request, "identifier", DPL_TEXT_LINE, &fields->identifier) &&
         dpl_request_take_text (request, "name", DPL_TEXT_LINE, &fields->name) &&
         (fields->sex == NULL || take_choice (request, "sex", "female male") >= 0);
}

static void
add_patient (DplRequest *request)
{
  DplPatientFields fields;

  if (!take_patient (request, &fields))
    return;
  request->patient = dpl_storage_add_patient (request->centre->storage, &fields);
  dpl_request_answer (request, SOUP_STATUS_CREATED, dpl_json_new ("i", "id", request->patient));
}

static void
change_patient (DplRequest *request)
{
  DplPatientFields fields;

  if (!take_patient (request, &fields))
    return;
  request->patient = request->id;
  dpl_centre_wake (request->centre, DPL_TOPIC_INBOX, 0);
  dpl_request_conclude (request, dpl_storage_change_patient (request->centre->storage, request->id, &fields));
}

static void
list_kits (DplRequest *request)
{
  JsonArray *kits = dpl_storage_list_kits (request->centre->storage);

  for (guint i = 0; i < json_array_get_length (kits); i++)
    dpl_centre_add_presence (request->centre, json_array_get_object_element (kits, i));
  answer_list (request, "kits", kits);
}

/* The credential is shown this once. It names its kit, so that a gateway can tell a new one from another kit's. */
static void
issue_credential (DplRequest *request, gint64 kit)
{
  g_autofree char *secret = dpl_token_new (),
                  *credential = g_strdup_printf ("kit-%" G_GINT64_FORMAT "-%s", kit, secret),
                  *hash = dpl_token_hash (credential, "stored");

  request->conflict = _ ("This patient has a kit in use already: revoke that first");
  dpl_request_set_detail (request, "kit %" G_GINT64_FORMAT, kit);
  if (dpl_storage_set_credential (request->centre->storage, kit, hash))
    dpl_request_answer (request, SOUP_STATUS_CREATED, dpl_json_new ("is", "id", kit, "credential", credential));
  else
    dpl_request_conclude (request, FALSE);
}

static void
add_kit (DplRequest *request)
{
  const char *label;

  request->patient = dpl_json_get_int (request->json, "patient");
  dpl_centre_wake (request->centre, DPL_TOPIC_KIT, request->patient);
  if (dpl_request_take_text (request, "label", DPL_TEXT_LINE, &label))
    issue_credential (request, dpl_storage_add_kit (request->centre->storage, request->patient, label));
}

static void
renew_credential (DplRequest *request)
{
  dpl_centre_wake_all (request->centre);
  issue_credential (request, request->id);
}

static void
revoke_credential (DplRequest *request)
{
  dpl_centre_wake_all (request->centre);
  dpl_request_set_detail (request, "kit %" G_GINT64_FORMAT, request->id);
  dpl_request_conclude (request, dpl_storage_set_credential (request->centre->storage, request->id, NULL));
}

static void
list_permissions (DplRequest *request)
{
  answer_list (request, "permissions", dpl_storage_list_permissions (request->centre->storage));
}

static void
set_permission (DplRequest *request)
{
  const int permission = take_choice (request, "permission", "none view manage");
  const gint64 user = dpl_json_get_int (request->json, "user");

  if (permission < 0)
    return;
  request->patient = dpl_json_get_int (request->json, "patient");
  dpl_centre_wake (request->centre, DPL_TOPIC_INBOX, 0);
  dpl_centre_wake (request->centre, DPL_TOPIC_KIT, request->patient);
  dpl_request_set_detail (request, "user %" G_GINT64_FORMAT ", %s", user,
                          dpl_json_get_text (request->json, "permission"));
  dpl_request_conclude (request, dpl_storage_set_permission (request->centre->storage, user, request->patient,
                                                             (DplPermission) permission));
}

static void
list_audit (DplRequest *request)
{
  answer_list (
      request, "entries",
      dpl_storage_list_audit (request->centre->storage, dpl_request_get_number (request, "before", 0, G_MAXINT64)));
}

#define ADMIN(method, path) method, DPL_API_ROOT "/admin" path, DPL_ACCESS_ADMINISTRATOR

const DplRoute dpl_admin_routes[] = {
  { ADMIN ("GET", "/users"), DPL_BODY_NONE, list_users },
  { ADMIN ("POST", "/users"), DPL_BODY_JSON, add_user, "user.add" },
  { ADMIN ("PATCH", "/users/{id}"), DPL_BODY_JSON, change_user, "user.change" },
  { ADMIN ("GET", "/patients"), DPL_BODY_NONE, list_patients },
  { ADMIN ("POST", "/patients"), DPL_BODY_JSON, add_patient, "patient.add" },
  { ADMIN ("PUT", "/patients/{id}"), DPL_BODY_JSON, change_patient, "patient.change" },
  { ADMIN ("GET", "/kits"), DPL_BODY_NONE, list_kits },
  { ADMIN ("POST", "/kits"), DPL_BODY_JSON, add_kit, "kit.add" },
  { ADMIN ("POST", "/kits/{id}/credential"), DPL_BODY_NONE, renew_credential, "kit.renew" },
  { ADMIN ("DELETE", "/kits/{id}/credential"), DPL_BODY_NONE, revoke_credential, "kit.revoke" },
  { ADMIN ("GET", "/permissions"), DPL_BODY_NONE, list_permissions },
  { ADMIN ("PUT", "/permissions"), DPL_BODY_JSON, set_permission, "permission.set" },
  { ADMIN ("GET", "/audit"), DPL_BODY_NONE, list_audit },
  { NULL },
};
