/* Users and their sessions, patients, permissions, and the log of what users did. */
#include "app/telemetry/centre/storage/sql.h"

#define PATIENT_COLUMNS "p.id, p.identifier, p.name, p.birth_date, p.sex"
#define LEVEL_COLUMN "CASE level WHEN 2 THEN 'manage' ELSE 'view' END AS permission"
#define AUDIT_PAGE "100"

gboolean
dpl_storage_has_users (DplStorage *storage)
{
  return dpl_sql_integer (storage, "SELECT EXISTS (SELECT 1 FROM users)", "") != 0;
}

JsonArray *
dpl_storage_list_users (DplStorage *storage)
{
  return dpl_sql_rows (storage, "SELECT id, login, name, role, disabled AS [disabled?] FROM users ORDER BY name",
                       "");
}

JsonObject *
dpl_storage_find_login (DplStorage *storage, const char *login)
{
  return dpl_sql_row (storage, "SELECT id, login, password_hash, disabled FROM users WHERE login = ?", "s", login);
}

gint64
dpl_storage_add_user (DplStorage *storage, const char *login, const char *name, const char *role,
                      const char *password_hash)
{
  return dpl_sql_integer (storage,
                          "INSERT INTO users (login, name, role, password_hash) VALUES (?, ?, ?, ?) RETURNING id",
                          "ssss", login, name, role, password_hash);
}

gboolean
dpl_storage_change_user (DplStorage *storage, gint64 user, const char *name, const char *password_hash,
                         int disabled)
{
  return dpl_sql_run (storage,
                      "UPDATE users SET name = ifnull (?, name), password_hash = ifnull (?, password_hash),"
                      "  disabled = iif (?3 < 0, disabled, ?3) WHERE id = ?4",
                      "ssii", name, password_hash, (gint64) disabled, user);
}

void
dpl_storage_add_session (DplStorage *storage, const char *token_hash, gint64 user, gint64 expires_ms)
{
  dpl_sql_run (storage, "DELETE FROM sessions WHERE expires_ms < now_ms ()", "");
  dpl_sql_run (storage, "INSERT INTO sessions VALUES (?, ?, ?)", "sii", token_hash, user, expires_ms);
}

JsonObject *
dpl_storage_find_session (DplStorage *storage, const char *token_hash)
{
  return dpl_sql_row (storage,
                      "SELECT id, login, name, role FROM sessions JOIN users ON id = user"
                      "  WHERE token_hash = ? AND expires_ms > now_ms () AND NOT disabled",
                      "s", token_hash);
}

void
dpl_storage_end_session (DplStorage *storage, const char *token_hash)
{
  dpl_sql_run (storage, "DELETE FROM sessions WHERE token_hash = ?", "s", token_hash);
}

void
dpl_storage_end_sessions (DplStorage *storage, gint64 user, const char *but_token_hash)
{
  dpl_sql_run (storage, "DELETE FROM sessions WHERE user = ? AND token_hash IS NOT ?", "is", user, but_token_hash);
}

JsonArray *
dpl_storage_list_patients (DplStorage *storage)
{
  return dpl_sql_rows (storage, "SELECT " PATIENT_COLUMNS " FROM patients p ORDER BY name", "");
}

JsonArray *
dpl_storage_list_patients_of (DplStorage *storage, gint64 user)
{
  return dpl_sql_rows (storage,
                       "SELECT " PATIENT_COLUMNS ", " LEVEL_COLUMN ","
                       "  (SELECT count (*) FROM events WHERE patient = p.id AND classification IS NULL) AS waiting"
                       "  FROM permissions JOIN patients p ON p.id = patient WHERE user = ? ORDER BY name",
                       "i", user);
}

gint64
dpl_storage_add_patient (DplStorage *storage, const DplPatientFields *fields)
{
  return dpl_sql_integer (
      storage, "INSERT INTO patients (identifier, name, birth_date, sex) VALUES (?, ?, ?, ?) RETURNING id", "ssss",
      fields->identifier, fields->name, fields->birth_date, fields->sex);
}

gboolean
dpl_storage_change_patient (DplStorage *storage, gint64 patient, const DplPatientFields *fields)
{
  return dpl_sql_run (storage, "UPDATE patients SET identifier = ?, name = ?, birth_date = ?, sex = ? WHERE id = ?",
                      "ssssi", fields->identifier, fields->name, fields->birth_date, fields->sex, patient);
}

JsonArray *
dpl_storage_list_permissions (DplStorage *storage)
{
  return dpl_sql_rows (storage, "SELECT user, patient, " LEVEL_COLUMN " FROM permissions ORDER BY patient, user",
                       "");
}

DplPermission
dpl_storage_get_permission (DplStorage *storage, gint64 user, gint64 patient)
{
  return (DplPermission) dpl_sql_integer (storage, "SELECT level FROM permissions WHERE user = ? AND patient = ?",
                                          "ii", user, patient);
}

gboolean
dpl_storage_set_permission (DplStorage *storage, gint64 user, gint64 patient, DplPermission permission)
{
  const gboolean known = dpl_sql_run (storage,
                                      "REPLACE INTO permissions SELECT u.id, p.id, ? FROM users u, patients p"
                                      "  WHERE u.id = ? AND role = 'clinician' AND p.id = ?",
                                      "iii", (gint64) permission, user, patient);

  dpl_sql_run (storage, "DELETE FROM permissions WHERE user = ? AND level = 0", "i", user);
  return known;
}

void
dpl_storage_audit (DplStorage *storage, const DplAuditEntry *entry)
{
  dpl_sql_run (storage,
               "INSERT INTO audit (time_ms, actor, address, action, patient, detail)"
               "  VALUES (now_ms (), ?, ?, ?, nullif (?, 0), ?)",
               "sssis", entry->actor, entry->address, entry->action, entry->patient, entry->detail);
}

JsonArray *
dpl_storage_list_audit (DplStorage *storage, gint64 before)
{
  return dpl_sql_rows (storage, "SELECT * FROM audit WHERE id < ? ORDER BY id DESC LIMIT " AUDIT_PAGE, "i",
                       before > 0 ? before : G_MAXINT64);
}
