#include "app/telemetry/centre/storage/sql.h"

#include "engine/base/i18n.h"

#include <string.h>

#define BUSY_MS 5000 /* for a backup or a password change from the command line */

typedef void (*RowFunc) (sqlite3_stmt *statement, gpointer result);

static gboolean
check (DplStorage *storage, int code)
{
  if (code == SQLITE_OK || code == SQLITE_DONE || code == SQLITE_ROW)
    return TRUE;

  /* A file that has reached its size limit or quota shows as a failed write. */
  const gboolean full = code == SQLITE_FULL || code == SQLITE_IOERR_WRITE || code == SQLITE_IOERR_SHMSIZE;
  if (storage->failure == NULL)
    storage->failure = g_error_new (G_IO_ERROR,
                                    full                                 ? G_IO_ERROR_NO_SPACE
                                    : (code & 0xff) == SQLITE_CONSTRAINT ? G_IO_ERROR_EXISTS
                                                                         : G_IO_ERROR_FAILED,
                                    _ ("The database fails: %s"), sqlite3_errmsg (storage->database));
  return FALSE;
}

static void
now_ms (sqlite3_context *context, int n_values, sqlite3_value **values)
{
  sqlite3_result_int64 (context, g_get_real_time () / 1000);
}

static void
finalize_statement (gpointer statement)
{
  sqlite3_finalize (statement);
}

DplStorage *
dpl_sql_open (const char *path, int flags, GError **error)
{
  g_autoptr (DplStorage) storage = g_new0 (DplStorage, 1);
  g_autofree char *absolute = g_canonicalize_filename (path, NULL); /* so that it is never taken for a URI */

  storage->folder = g_path_get_dirname (absolute);
  storage->statements = g_hash_table_new_full (NULL, NULL, NULL, finalize_statement);
  if (!check (storage, sqlite3_open_v2 (absolute, &storage->database, flags | SQLITE_OPEN_EXRESCODE, NULL))) {
    g_propagate_error (error, g_steal_pointer (&storage->failure));
    return NULL;
  }
  sqlite3_busy_timeout (storage->database, BUSY_MS);
  sqlite3_create_function (storage->database, "now_ms", 0, SQLITE_UTF8, NULL, now_ms, NULL, NULL);
  return g_steal_pointer (&storage);
}

void
dpl_storage_free (DplStorage *storage)
{
  g_hash_table_unref (storage->statements);
  sqlite3_close (storage->database);
  g_clear_error (&storage->failure);
  g_free (storage->folder);
  g_free (storage);
}

void
dpl_sql_script (DplStorage *storage, const char *sql)
{
  if (storage->failure == NULL)
    check (storage, sqlite3_exec (storage->database, sql, NULL, NULL, NULL));
}

void
dpl_storage_begin (DplStorage *storage, gboolean writing)
{
  dpl_sql_script (storage, writing ? "BEGIN IMMEDIATE" : "BEGIN");
}

gboolean
dpl_storage_commit (DplStorage *storage, GError **error)
{
  if (!sqlite3_get_autocommit (storage->database))
    dpl_sql_script (storage, "COMMIT");
  if (storage->failure == NULL)
    return TRUE;
  if (!sqlite3_get_autocommit (storage->database))
    sqlite3_exec (storage->database, "ROLLBACK", NULL, NULL, NULL);
  g_propagate_error (error, g_steal_pointer (&storage->failure));
  return FALSE;
}

static int
bind_bytes (sqlite3_stmt *statement, int index, GBytes *bytes)
{
  return sqlite3_bind_blob64 (statement, index, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes),
                              SQLITE_STATIC);
}

static int
bind_json (sqlite3_stmt *statement, int index, JsonObject *object)
{
  if (object == NULL)
    return sqlite3_bind_null (statement, index);

  gsize size;
  char *text = g_bytes_unref_to_data (dpl_json_encode (object), &size);
  return sqlite3_bind_text64 (statement, index, text, size, g_free, SQLITE_UTF8);
}

static gboolean
execute (DplStorage *storage, const char *sql, const char *types, va_list args, RowFunc func, gpointer result)
{
  sqlite3_stmt *statement = g_hash_table_lookup (storage->statements, sql);
  int code = SQLITE_OK;

  if (storage->failure != NULL ||
      (statement == NULL && !check (storage, sqlite3_prepare_v2 (storage->database, sql, -1, &statement, NULL))))
    return FALSE;
  if (!g_hash_table_contains (storage->statements, sql))
    g_hash_table_insert (storage->statements, GSIZE_TO_POINTER ((gsize) sql), statement);
  for (int i = 1; types[i - 1] != '\0' && code == SQLITE_OK; i++) {
    if (types[i - 1] == 'i')
      code = sqlite3_bind_int64 (statement, i, va_arg (args, gint64));
    else if (types[i - 1] == 'd')
      code = sqlite3_bind_double (statement, i, va_arg (args, double));
    else if (types[i - 1] == 's')
      code = sqlite3_bind_text (statement, i, va_arg (args, const char *), -1, SQLITE_STATIC);
    else if (types[i - 1] == 'b')
      code = bind_bytes (statement, i, va_arg (args, GBytes *));
    else
      code = bind_json (statement, i, va_arg (args, JsonObject *));
  }
  while ((code == SQLITE_OK || code == SQLITE_ROW) && (code = sqlite3_step (statement)) == SQLITE_ROW)
    if (func != NULL)
      func (statement, result);

  const gboolean done = check (storage, code);
  sqlite3_reset (statement);
  sqlite3_clear_bindings (statement);
  return done;
}

static GBytes *
dup_column (sqlite3_stmt *statement, int column)
{
  const void *data = sqlite3_column_blob (statement, column);

  return g_bytes_new (data, (gsize) sqlite3_column_bytes (statement, column));
}

static void
read_column (sqlite3_stmt *statement, int column, JsonObject *row)
{
  const char *name = sqlite3_column_name (statement, column);
  const gsize length = strcspn (name, "?{");
  const int type = sqlite3_column_type (statement, column);
  g_autofree char *key = g_strndup (name, length);

  if (type == SQLITE_NULL) {
    json_object_set_null_member (row, key);
  } else if (name[length] == '?') {
    json_object_set_boolean_member (row, key, sqlite3_column_int (statement, column) != 0);
  } else if (name[length] == '{') {
    g_autoptr (GBytes) text = dup_column (statement, column);

    json_object_set_object_member (row, key, dpl_json_parse (text, NULL));
  } else if (type == SQLITE_INTEGER) {
    json_object_set_int_member (row, key, sqlite3_column_int64 (statement, column));
  } else if (type == SQLITE_FLOAT) {
    json_object_set_double_member (row, key, sqlite3_column_double (statement, column));
  } else {
    json_object_set_string_member (row, key, (const char *) sqlite3_column_text (statement, column));
  }
}

static void
take_row (sqlite3_stmt *statement, gpointer rows)
{
  JsonObject *row = json_object_new ();

  for (int column = 0; column < sqlite3_column_count (statement); column++)
    read_column (statement, column, row);
  json_array_add_object_element (rows, row);
}

static void
take_integer (sqlite3_stmt *statement, gpointer integer)
{
  *(gint64 *) integer = sqlite3_column_int64 (statement, 0);
}

static void
take_blob (sqlite3_stmt *statement, gpointer blobs)
{
  g_ptr_array_add (blobs, dup_column (statement, 0));
}

gboolean
dpl_sql_run (DplStorage *storage, const char *sql, const char *types, ...)
{
  va_list args;

  va_start (args, types);
  const gboolean done = execute (storage, sql, types, args, NULL, NULL);
  va_end (args);
  return done && sqlite3_changes (storage->database) > 0;
}

gint64
dpl_sql_integer (DplStorage *storage, const char *sql, const char *types, ...)
{
  gint64 integer = 0;
  va_list args;

  va_start (args, types);
  execute (storage, sql, types, args, take_integer, &integer);
  va_end (args);
  return integer;
}

JsonObject *
dpl_sql_row (DplStorage *storage, const char *sql, const char *types, ...)
{
  g_autoptr (JsonArray) rows = json_array_new ();
  va_list args;

  va_start (args, types);
  execute (storage, sql, types, args, take_row, rows);
  va_end (args);
  return json_array_get_length (rows) > 0 ? json_object_ref (json_array_get_object_element (rows, 0)) : NULL;
}

JsonArray *
dpl_sql_rows (DplStorage *storage, const char *sql, const char *types, ...)
{
  JsonArray *rows = json_array_new ();
  va_list args;

  va_start (args, types);
  execute (storage, sql, types, args, take_row, rows);
  va_end (args);
  return rows;
}

GPtrArray *
dpl_sql_blobs (DplStorage *storage, const char *sql, const char *types, ...)
{
  GPtrArray *blobs = g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);
  va_list args;

  va_start (args, types);
  execute (storage, sql, types, args, take_blob, blobs);
  va_end (args);
  return blobs;
}
