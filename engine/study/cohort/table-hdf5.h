/* A cohort's table as HDF5: a dataset for each key, with a row for each recording. */
#pragma once

#include <json-glib/json-glib.h>

/* `next` gives each record in turn, as a new node, or NULL if it cannot. */
gboolean dpl_table_write_hdf5 (const char *path, guint n_records, JsonNode *(*next) (gpointer user_data),
                               gpointer user_data, GError **error);
