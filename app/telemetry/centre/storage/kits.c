/* Kits, and the commands that wait for them. */
#include "app/telemetry/centre/storage/sql.h"

#define KIT_COLUMNS                                                                                                \
  "id, patient, label, created_ms, credential_hash IS NOT NULL AS [in_use?], recorder AS [recorder{], "            \
  "recorder_connected AS [recorder_connected?]"
#define COMMAND_COLUMNS "id, uid, kind, body AS [body{], author, created_ms, outcome, finished_ms"
#define RECENT_COMMANDS "30"

JsonArray *
dpl_storage_list_kits (DplStorage *storage)
{
  return dpl_sql_rows (storage, "SELECT " KIT_COLUMNS " FROM kits ORDER BY credential_hash IS NULL, label", "");
}

JsonObject *
dpl_storage_find_kit (DplStorage *storage, const char *credential_hash)
{
  return dpl_sql_row (storage, "SELECT id, patient FROM kits WHERE credential_hash = ?", "s", credential_hash);
}

JsonObject *
dpl_storage_find_kit_of (DplStorage *storage, gint64 patient)
{
  return dpl_sql_row (storage, "SELECT " KIT_COLUMNS " FROM kits WHERE patient = ? AND credential_hash IS NOT NULL",
                      "i", patient);
}

gint64
dpl_storage_add_kit (DplStorage *storage, gint64 patient, const char *label)
{
  return dpl_sql_integer (storage,
                          "INSERT INTO kits (patient, label, created_ms)"
                          "  SELECT id, ?, now_ms () FROM patients WHERE id = ? RETURNING id",
                          "si", label, patient);
}

gboolean
dpl_storage_set_credential (DplStorage *storage, gint64 kit, const char *credential_hash)
{
  return dpl_sql_run (storage, "UPDATE kits SET credential_hash = ?, recorder_connected = 0 WHERE id = ?", "si",
                      credential_hash, kit);
}

void
dpl_storage_set_status (DplStorage *storage, gint64 kit, JsonObject *recorder)
{
  dpl_sql_run (
      storage,
      "UPDATE kits SET recorder = ifnull (?1, recorder), recorder_connected = ?1 IS NOT NULL WHERE id = ?2", "ji",
      recorder, kit);
}

gint64
dpl_storage_add_command (DplStorage *storage, gint64 kit, const char *kind, JsonObject *body, const char *author)
{
  const DplUid uid = dpl_uid_new ();

  return dpl_sql_integer (storage,
                          "INSERT INTO commands (kit, uid, kind, body, author, created_ms)"
                          "  VALUES (?, ?, ?, ?, ?, now_ms ()) RETURNING id",
                          "issjs", kit, uid.hex, kind, body, author);
}

gint64
dpl_storage_count_open_commands (DplStorage *storage, gint64 kit)
{
  return dpl_sql_integer (storage, "SELECT count (*) FROM commands WHERE kit = ? AND outcome IS NULL", "i", kit);
}

JsonArray *
dpl_storage_list_open_commands (DplStorage *storage, gint64 kit, gint64 after)
{
  return dpl_sql_rows (
      storage, "SELECT " COMMAND_COLUMNS " FROM commands WHERE kit = ? AND outcome IS NULL AND id > ? ORDER BY id",
      "ii", kit, after);
}

JsonArray *
dpl_storage_list_recent_commands (DplStorage *storage, gint64 kit)
{
  return dpl_sql_rows (
      storage, "SELECT " COMMAND_COLUMNS " FROM commands WHERE kit = ? ORDER BY id DESC LIMIT " RECENT_COMMANDS,
      "i", kit);
}

gboolean
dpl_storage_finish_command (DplStorage *storage, gint64 kit, const char *uid, const char *outcome)
{
  return dpl_sql_run (
      storage,
      "UPDATE commands SET outcome = ifnull (outcome, ?), finished_ms = ifnull (finished_ms, now_ms ())"
      "  WHERE kit = ? AND uid = ?",
      "sis", outcome, kit, uid);
}
