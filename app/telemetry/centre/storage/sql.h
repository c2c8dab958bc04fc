/* Running statements, for the files of this folder alone.
 *
 * Values are only ever bound. `types` has a letter for each: 'i' a gint64, 'd' a double (NaN is null), 's' a
 * string, 'b' a GBytes, 'j' a JsonObject; the last three may be NULL. The SQL function now_ms() gives the time. In
 * a result, a column whose name ends in '?' is a boolean, and one whose name ends in '{' is a JSON object. */
#pragma once

#include "app/telemetry/centre/storage/storage.h"

#include <sqlite3.h>

struct DplStorage {
  sqlite3 *database;
  char *folder;
  GHashTable *statements; /* by their SQL's address */
  GError *failure;
};

/* Opens a database as it is. */
DplStorage *dpl_sql_open (const char *path, int flags, GError **error);

/* Several statements with no values. */
void dpl_sql_script (DplStorage *storage, const char *sql);

/* `sql` is a literal. Returns whether a row was changed. */
gboolean dpl_sql_run (DplStorage *storage, const char *sql, const char *types, ...);
gint64 dpl_sql_integer (DplStorage *storage, const char *sql, const char *types, ...);
JsonObject *dpl_sql_row (DplStorage *storage, const char *sql, const char *types, ...);
JsonArray *dpl_sql_rows (DplStorage *storage, const char *sql, const char *types, ...);
GPtrArray *dpl_sql_blobs (DplStorage *storage, const char *sql, const char *types, ...); /* of GBytes */
