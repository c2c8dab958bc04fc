/* JSON objects from a peer that is not trusted, and to one. A member of the wrong type counts as absent. */
#pragma once

#include <json-glib/json-glib.h>

JsonObject *dpl_json_parse (GBytes *bytes, GError **error);
GBytes *dpl_json_encode (JsonObject *object);

/* A file's object; an empty one if there is no file. Fails if its "version" is later than `version`. */
JsonObject *dpl_json_load (const char *path, guint version, GError **error);

/* Sets "version", and replaces the file all at once. */
gboolean dpl_json_save (const char *path, guint version, JsonObject *object, GError **error);

/* An object with a member for each letter of `types`, each given as a key and then a value: 's' a string or NULL,
 * 'i' a gint64, 'd' a double, 'b' a gboolean, 'o' an object or NULL, 'a' an array. It takes the last two. */
JsonObject *dpl_json_new (const char *types, ...);

/* `object` may be NULL. What is absent gives NULL, 0, NaN or FALSE. */
const char *dpl_json_get_text (JsonObject *object, const char *key);
gint64 dpl_json_get_int (JsonObject *object, const char *key);
double dpl_json_get_number (JsonObject *object, const char *key);
gboolean dpl_json_get_flag (JsonObject *object, const char *key);
JsonObject *dpl_json_get_object (JsonObject *object, const char *key);

/* As dpl_json_get_text(), with "" for what is absent. */
const char *dpl_json_get_label (JsonObject *object, const char *key);

gboolean dpl_json_text_is (JsonObject *object, const char *key, const char *text);

/* An object in the array `key`; NULL past the last. */
JsonObject *dpl_json_get_item (JsonObject *object, const char *key, guint index);
