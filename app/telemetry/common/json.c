#include "app/telemetry/common/json.h"

#include "engine/base/atomic-file.h"
#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/number.h"

#include <math.h>
#include <string.h>

#define MAX_DEPTH 16
#define ESCAPE_LENGTH 6 /* \uXXXX */

/* The code unit of the \u escape at `at`; 0 if there is none. */
static guint
read_escape (const char *at, const char *end)
{
  guint unit = 0;

  if (end - at < ESCAPE_LENGTH || at[0] != '\\' || at[1] != 'u')
    return 0;
  for (guint i = 2; i < ESCAPE_LENGTH; i++) {
    if (!g_ascii_isxdigit (at[i]))
      return 0;
    unit = unit * 16 + (guint) g_ascii_xdigit_value (at[i]);
  }
  return unit;
}

/* The length of the escape at `at`; 0 unless it is JSON's and stands for a character. */
static gsize
measure_escape (const char *at, const char *end)
{
  const guint unit = read_escape (at, end);

  if (unit == 0)
    return end - at >= 2 && strchr ("\"\\/bfnrt", at[1]) != NULL ? 2 : 0;
  if (g_unichar_validate (unit))
    return ESCAPE_LENGTH;
  return (unit & 0xfc00) == 0xd800 && (read_escape (at + ESCAPE_LENGTH, end) & 0xfc00) == 0xdc00 ? 2 * ESCAPE_LENGTH
                                                                                                 : 0;
}

/* JSON-GLib recurses without limit, aborts on half a surrogate pair, and takes comments and other quotes that could
 * hide either. So it is shown none of them. */
static gboolean
is_safe (const char *text, gsize size)
{
  gboolean quoted = FALSE;
  int depth = 0;

  if (size == 0 || !g_utf8_validate_len (text, size, NULL))
    return FALSE;
  for (const char *at = text, *end = text + size; at < end; at++) {
    if (*at == '"') {
      quoted = !quoted;
    } else if (quoted && *at == '\\') {
      const gsize length = measure_escape (at, end);

      if (length == 0)
        return FALSE;
      at += length - 1;
    } else if (!quoted) {
      depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
      if (depth < 0 || depth > MAX_DEPTH || strchr ("{}[]:,+-.0123456789Eaeflnrstu \t\r\n", *at) == NULL)
        return FALSE;
    }
  }
  return !quoted && depth == 0;
}

JsonObject *
dpl_json_parse (GBytes *bytes, GError **error)
{
  g_autoptr (JsonParser) parser = json_parser_new ();
  gsize size;
  const char *text = g_bytes_get_data (bytes, &size);
  JsonNode *root = is_safe (text, size) && json_parser_load_from_data (parser, text, (gssize) size, NULL)
                       ? json_parser_get_root (parser)
                       : NULL;

  if (root != NULL && JSON_NODE_HOLDS_OBJECT (root))
    return json_node_dup_object (root);
  dpl_fail (error, DPL_ERROR_INVALID, _ ("This is no JSON object"));
  return NULL;
}

static void append_node (GString *text, JsonNode *node);

static void
append_object (GString *text, JsonObject *object)
{
  JsonObjectIter members;
  const char *key;
  JsonNode *node;

  g_string_append_c (text, '{');
  json_object_iter_init_ordered (&members, object);
  for (guint i = 0; json_object_iter_next_ordered (&members, &key, &node); i++) {
    g_string_append (text, i > 0 ? "," : "");
    dpl_append_json_text (text, key);
    g_string_append_c (text, ':');
    append_node (text, node);
  }
  g_string_append_c (text, '}');
}

/* JSON-GLib's own generator lets a control character through, and writes NaN as no parser reads it. */
static void
append_node (GString *text, JsonNode *node)
{
  const GType type = json_node_get_value_type (node);
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  if (JSON_NODE_HOLDS_OBJECT (node)) {
    append_object (text, json_node_get_object (node));
  } else if (JSON_NODE_HOLDS_ARRAY (node)) {
    JsonArray *array = json_node_get_array (node);

    g_string_append_c (text, '[');
    for (guint i = 0; i < json_array_get_length (array); i++)
      append_node (g_string_append (text, i > 0 ? "," : ""), json_array_get_element (array, i));
    g_string_append_c (text, ']');
  } else if (type == G_TYPE_STRING) {
    dpl_append_json_text (text, json_node_get_string (node));
  } else if (type == G_TYPE_INT64) {
    g_string_append_printf (text, "%" G_GINT64_FORMAT, json_node_get_int (node));
  } else if (type == G_TYPE_BOOLEAN) {
    g_string_append (text, json_node_get_boolean (node) ? "true" : "false");
  } else if (type == G_TYPE_DOUBLE && isfinite (json_node_get_double (node))) {
    g_string_append (text, g_ascii_formatd (number, sizeof number, "%.15g", json_node_get_double (node)));
  } else {
    g_string_append (text, "null");
  }
}

GBytes *
dpl_json_encode (JsonObject *object)
{
  GString *text = g_string_new (NULL);

  append_object (text, object);
  return g_string_free_to_bytes (text);
}

JsonObject *
dpl_json_load (const char *path, guint version, GError **error)
{
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return json_object_new ();

  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GBytes) bytes = g_file_load_bytes (file, NULL, NULL, error);
  g_autoptr (JsonObject) object = bytes != NULL ? dpl_json_parse (bytes, error) : NULL;

  if (object != NULL && dpl_json_get_int (object, "version") <= version)
    return g_steal_pointer (&object);
  if (object != NULL)
    dpl_fail (error, DPL_ERROR_UNSUPPORTED, _ ("A later version of Dipole wrote this file"));
  g_prefix_error (error, "%s: ", path);
  return NULL;
}

gboolean
dpl_json_save (const char *path, guint version, JsonObject *object, GError **error)
{
  json_object_set_int_member (object, "version", version);

  g_autoptr (GBytes) bytes = dpl_json_encode (object);
  return dpl_atomic_file_set_contents (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
}

JsonObject *
dpl_json_new (const char *types, ...)
{
  JsonObject *object = json_object_new ();
  va_list args;

  va_start (args, types);
  for (const char *type = types; *type != '\0'; type++) {
    const char *key = va_arg (args, const char *);

    if (*type == 's')
      json_object_set_string_member (object, key, va_arg (args, const char *));
    else if (*type == 'i')
      json_object_set_int_member (object, key, va_arg (args, gint64));
    else if (*type == 'd')
      json_object_set_double_member (object, key, va_arg (args, double));
    else if (*type == 'b')
      json_object_set_boolean_member (object, key, va_arg (args, gboolean));
    else if (*type == 'o')
      json_object_set_object_member (object, key, va_arg (args, JsonObject *));
    else
      json_object_set_array_member (object, key, va_arg (args, JsonArray *));
  }
  va_end (args);
  return object;
}

static JsonNode *
find (JsonObject *object, const char *key, GType type)
{
  JsonNode *node = object != NULL ? json_object_get_member (object, key) : NULL;

  return node != NULL && json_node_get_value_type (node) == type ? node : NULL;
}

const char *
dpl_json_get_text (JsonObject *object, const char *key)
{
  JsonNode *node = find (object, key, G_TYPE_STRING);

  return node != NULL ? json_node_get_string (node) : NULL;
}

const char *
dpl_json_get_label (JsonObject *object, const char *key)
{
  const char *text = dpl_json_get_text (object, key);

  return text != NULL ? text : "";
}

gboolean
dpl_json_text_is (JsonObject *object, const char *key, const char *text)
{
  return g_strcmp0 (dpl_json_get_text (object, key), text) == 0;
}

gint64
dpl_json_get_int (JsonObject *object, const char *key)
{
  JsonNode *node = find (object, key, G_TYPE_INT64);

  return node != NULL ? json_node_get_int (node) : 0;
}

double
dpl_json_get_number (JsonObject *object, const char *key)
{
  JsonNode *node = find (object, key, G_TYPE_DOUBLE);

  if (node == NULL)
    node = find (object, key, G_TYPE_INT64);
  return node != NULL ? json_node_get_double (node) : NAN;
}

gboolean
dpl_json_get_flag (JsonObject *object, const char *key)
{
  JsonNode *node = find (object, key, G_TYPE_BOOLEAN);

  return node != NULL ? json_node_get_boolean (node) : dpl_json_get_int (object, key) != 0;
}

JsonObject *
dpl_json_get_object (JsonObject *object, const char *key)
{
  JsonNode *node = find (object, key, JSON_TYPE_OBJECT);

  return node != NULL ? json_node_get_object (node) : NULL;
}

JsonObject *
dpl_json_get_item (JsonObject *object, const char *key, guint index)
{
  JsonNode *node = find (object, key, JSON_TYPE_ARRAY);

  if (node == NULL || index >= json_array_get_length (json_node_get_array (node)))
    return NULL;
  node = json_array_get_element (json_node_get_array (node), index);
  return JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
}
