/* Records as the cells of a table. */
#include "engine/study/cohort/record.h"

#include "engine/base/number.h"

double
dpl_record_get_number (JsonObject *record, const DplField *field, guint index)
{
  JsonNode *node = json_object_get_member (record, field->key);

  if (node != NULL && JSON_NODE_HOLDS_ARRAY (node))
    node = index < json_array_get_length (json_node_get_array (node))
               ? json_array_get_element (json_node_get_array (node), index)
               : NULL;
  return node != NULL && JSON_NODE_HOLDS_VALUE (node) ? json_node_get_double (node) : NAN;
}

char *
dpl_record_dup_text (JsonObject *record, const DplField *field)
{
  JsonNode *node = json_object_get_member (record, field->key);

  if (node == NULL || !JSON_NODE_HOLDS_ARRAY (node))
    return node != NULL && JSON_NODE_HOLDS_VALUE (node) ? json_node_dup_string (node) : NULL;

  JsonArray *warnings = json_node_get_array (node);
  GString *codes = g_string_new (NULL);
  for (guint i = 0; i < json_array_get_length (warnings); i++)
    g_string_append_printf (codes, "%s%s", i > 0 ? " " : "",
                            json_object_get_string_member (json_array_get_object_element (warnings, i), "code"));
  return g_string_free (codes, FALSE);
}

void
dpl_record_append_csv_header (GString *csv, const GArray *fields)
{
  for (guint k = 0; k < fields->len; k++) {
    const DplField *field = &g_array_index (fields, DplField, k);

    for (guint i = 0; i < field->n_values; i++) {
      g_string_append (csv, field->key);
      if (field->n_values > 1)
        g_string_append_printf (csv, "_%s", dpl_measure_get_value_name (field->measure, i));
      g_string_append_c (csv, ',');
    }
  }
  csv->str[csv->len - 1] = '\n';
}

void
dpl_record_append_csv_row (GString *csv, const GArray *fields, JsonObject *record)
{
  for (guint k = 0; k < fields->len; k++) {
    const DplField *field = &g_array_index (fields, DplField, k);
    g_autofree char *text = field->kind != DPL_FIELD_NUMBER ? dpl_record_dup_text (record, field) : NULL;

    for (guint i = 0; i < field->n_values; i++) {
      if (field->kind == DPL_FIELD_NUMBER)
        dpl_append_number (csv, dpl_record_get_number (record, field, i), field->decimals);
      else
        dpl_append_csv_text (csv, text);
      g_string_append_c (csv, ',');
    }
  }
  csv->str[csv->len - 1] = '\n';
}
