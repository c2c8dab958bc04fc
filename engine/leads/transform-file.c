/* Transforms as JSON. */
#include "engine/leads/transform.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/number.h"
#include "engine/leads/small-file.h"

#include <string.h>

#define FORMAT "dipole-transform"
#define VERSION 1
#define MAX_FILE_BYTES (4 << 20)
#define MAX_DEPTH 32
#define MAX_MAGNITUDE 1e6
#define DECIMALS 6

static const char *const segment_keys[DPL_N_SEGMENTS] = { "pr", "qrs", "st_t" };

/* The parser recurses, and so has to be spared a file of nothing but brackets. */
static gboolean
is_shallow (const char *text)
{
  gboolean quoted = FALSE;
  int depth = 0;

  for (const char *at = text; *at != '\0' && depth <= MAX_DEPTH; at++) {
    if (*at == '\\' && at[1] != '\0')
      at++;
    else if (*at == '"')
      quoted = !quoted;
    else if (!quoted)
      depth = MAX (depth + (*at == '[' || *at == '{') - (*at == ']' || *at == '}'), 0);
  }
  return depth <= MAX_DEPTH;
}

static JsonNode *
get_member (JsonObject *object, const char *key)
{
  return object != NULL ? json_object_get_member (object, key) : NULL;
}

static JsonObject *
as_object (JsonNode *node)
{
  return node != NULL && JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
}

static JsonArray *
as_array (JsonNode *node)
{
  return node != NULL && JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
}

static const char *
as_text (JsonNode *node)
{
  return node != NULL && json_node_get_value_type (node) == G_TYPE_STRING ? json_node_get_string (node) : "";
}

static double
as_number (JsonNode *node)
{
  const GType type = node != NULL ? json_node_get_value_type (node) : G_TYPE_NONE;

  return type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double (node) : NAN;
}

/* NULL unless `node` is an array of exactly `length` elements. */
static JsonNode *
get_element (JsonNode *node, guint index, guint length)
{
  JsonArray *array = as_array (node);

  return array != NULL && json_array_get_length (array) == length ? json_array_get_element (array, index) : NULL;
}

JsonObject *
dpl_transform_parse_document (const char *text, const char **kind, GError **error)
{
  g_autoptr (JsonParser) parser = json_parser_new ();
  const gboolean parsed = is_shallow (text) && json_parser_load_from_data (parser, text, -1, NULL);
  JsonObject *document = parsed ? as_object (json_parser_get_root (parser)) : NULL;
  const double version = as_number (get_member (document, "version"));

  if (!parsed && strstr (text, "\"" FORMAT "\"") != NULL)
    dpl_fail (error, DPL_ERROR_DAMAGED, _ ("It is cut short or is not valid JSON"));
  else if (!g_str_equal (as_text (get_member (document, "format")), FORMAT) || !(version >= 1))
    dpl_fail (error, DPL_ERROR_UNKNOWN_FORMAT, _ ("It is not a transform; “dipole-cli train” makes one"));
  else if (version > VERSION)
    dpl_fail (error, DPL_ERROR_UNSUPPORTED, _ ("It is of version %g, which needs a newer Dipole"), version);
  else {
    *kind = as_text (get_member (document, "kind"));
    return json_object_ref (document);
  }
  return NULL;
}

JsonObject *
dpl_transform_read_document (const char *path, const char **kind, GError **error)
{
  g_autofree char *text = dpl_small_file_read (path, MAX_FILE_BYTES, error);

  return text != NULL ? dpl_transform_parse_document (text, kind, error) : NULL;
}

/* Leads in the order of a file's rows or columns. */
typedef struct {
  guint n;
  DplLead leads[DPL_N_LEADS];
} Order;

static Order
join (Order order, DplLeadSet more)
{
  DPL_FOR_EACH_LEAD (lead, more)
    order.leads[order.n++] = lead;
  return order;
}

/* Adds to `order` and to `set`. */
static gboolean
read_leads (JsonNode *node, Order *order, DplLeadSet *set)
{
  JsonArray *names = as_array (node);

  for (guint i = 0; names != NULL && i < json_array_get_length (names); i++) {
    const DplLead lead = dpl_lead_from_name (as_text (json_array_get_element (names, i)));

    if (lead == DPL_LEAD_NONE || *set & DPL_LEAD_BIT (lead))
      return FALSE;
    order->leads[order->n++] = lead;
    *set |= DPL_LEAD_BIT (lead);
  }
  return order->n > 0;
}

static gboolean
read_numbers (JsonNode *node, guint n, double *values)
{
  for (guint i = 0; i < n; i++) {
    values[i] = as_number (get_element (node, i, n));
    if (!(fabs (values[i]) <= MAX_MAGNITUDE))
      return FALSE;
  }
  return TRUE;
}

static gboolean
read_table (JsonNode *node, const Order *rows, const Order *columns, double table[DPL_N_LEADS][DPL_N_LEADS])
{
  double values[DPL_N_LEADS];

  for (guint i = 0; i < rows->n; i++) {
    if (!read_numbers (get_element (node, i, rows->n), columns->n, values))
      return FALSE;
    for (guint j = 0; j < columns->n; j++)
      table[rows->leads[i]][columns->leads[j]] = values[j];
  }
  return TRUE;
}

static gboolean
read_adaptation (JsonObject *object, const Order *outputs, const Order *inputs, DplAdaptation *adaptation)
{
  if (inputs->n != DPL_SHAPE_LEADS || inputs->leads[0] > inputs->leads[1] || inputs->leads[1] > inputs->leads[2] ||
      !read_numbers (get_member (object, "means"), DPL_SHAPE_TERMS, adaptation->means) ||
      !read_numbers (get_member (object, "spreads"), DPL_SHAPE_TERMS, adaptation->spreads))
    return FALSE;
  for (guint term = 0; term < DPL_SHAPE_TERMS; term++) {
    JsonNode *table = get_element (get_member (object, "weights"), term, DPL_SHAPE_TERMS);

    for (guint i = 0; i < outputs->n; i++)
      if (!read_numbers (get_element (table, i, outputs->n), DPL_SHAPE_LEADS,
                         adaptation->weights[term][outputs->leads[i]]))
        return FALSE;
  }
  return TRUE;
}

/* Returns the key of the member that is wrong, or NULL. */
static const char *
read_members (JsonObject *document, DplTransform *transform)
{
  DplLeadMatrix *matrix = &transform->matrix;
  Order inputs = { 0 }, outputs = { 0 };
  DplLeadSet named = 0;

  if (!read_leads (get_member (document, "inputs"), &inputs, &named) || dpl_leads_get_independent (named) != named)
    return "inputs";
  dpl_lead_matrix_init (matrix, named);
  if (!read_leads (get_member (document, "outputs"), &outputs, &named))
    return "outputs";
  matrix->outputs = named & ~matrix->inputs;
  if (!read_table (get_member (document, "weights"), &outputs, &inputs, matrix->weights))
    return "weights";
  for (guint i = 0; i < outputs.n; i++)
    matrix->uncertainty[outputs.leads[i]] =
        fabs (as_number (get_element (get_member (document, "uncertainty"), i, outputs.n)));

  transform->has_segments = json_object_has_member (document, "segments");
  for (DplSegment segment = 0; transform->has_segments && segment < DPL_N_SEGMENTS; segment++) {
    transform->segments[segment] = *matrix;
    if (!read_table (get_member (as_object (get_member (document, "segments")), segment_keys[segment]), &outputs,
                     &inputs, transform->segments[segment].weights))
      return "segments";
  }
  if (transform->adapts &&
      !read_adaptation (as_object (get_member (document, "adaptation")), &outputs, &inputs, &transform->adaptation))
    return "adaptation";

  for (guint i = 0; i < outputs.n; i++)
    inputs.leads[inputs.n++] = outputs.leads[i];
  transform->has_covariance = json_object_has_member (document, "covariance");
  if (transform->has_covariance &&
      !read_table (get_member (document, "covariance"), &inputs, &inputs, transform->covariance.of))
    return "covariance";
  return NULL;
}

DplTransform *
dpl_transform_from_document (JsonObject *document, GError **error)
{
  g_autofree DplTransform *transform = g_new0 (DplTransform, 1);
  const char *kind = as_text (get_member (document, "kind"));

  transform->adapts = g_str_equal (kind, "adaptive");
  if (!transform->adapts && !g_str_equal (kind, "matrix")) {
    dpl_fail (error, DPL_ERROR_UNSUPPORTED, _ ("It is of the kind “%s”, which cannot be used here"), kind);
    return NULL;
  }

  const char *wrong = read_members (document, transform);
  if (wrong != NULL) {
    dpl_fail (error, DPL_ERROR_DAMAGED, _ ("Its member “%s” is missing or not valid"), wrong);
    return NULL;
  }
  return g_steal_pointer (&transform);
}

GString *
dpl_transform_start_document (const char *kind)
{
  GString *json = g_string_new (NULL);

  g_string_append_printf (json, "{\n  \"format\": \"" FORMAT "\",\n  \"version\": %d,\n  \"kind\": ", VERSION);
  dpl_append_json_text (json, kind);
  return json;
}

static void
append_leads (GString *json, const char *key, const Order *order)
{
  g_string_append_printf (json, ",\n  \"%s\": [", key);
  for (guint i = 0; i < order->n; i++)
    g_string_append_printf (json, "%s\"%s\"", i > 0 ? ", " : "", dpl_lead_get_name (order->leads[i]));
  g_string_append_c (json, ']');
}

/* The first `n` values or, with `columns`, those of its leads. */
static void
append_row (GString *json, const char *before, const double *values, guint n, const DplLead *columns)
{
  g_string_append (json, before);
  for (guint i = 0; i < n; i++)
    dpl_append_json_number (g_string_append (json, i > 0 ? ", " : "["),
                            values[columns != NULL ? (guint) columns[i] : i], DECIMALS);
  g_string_append_c (json, ']');
}

static void
append_table (GString *json, const char *key, int indent, const Order *rows, const Order *columns,
              const double table[DPL_N_LEADS][DPL_N_LEADS])
{
  g_string_append_printf (json, "\n%*s\"%s\": [", indent, "", key);
  for (guint i = 0; i < rows->n; i++) {
    g_string_append_printf (json, "%s\n%*s", i > 0 ? "," : "", indent + 2, "");
    append_row (json, "", table[rows->leads[i]], columns->n, columns->leads);
  }
  g_string_append_printf (json, "\n%*s]", indent, "");
}

static void
append_adaptation (GString *json, const Order *outputs, const DplAdaptation *adaptation)
{
  append_row (json, ",\n  \"adaptation\": {\n    \"means\": ", adaptation->means, DPL_SHAPE_TERMS, NULL);
  append_row (json, ",\n    \"spreads\": ", adaptation->spreads, DPL_SHAPE_TERMS, NULL);
  g_string_append (json, ",\n    \"weights\": [");
  for (guint term = 0; term < DPL_SHAPE_TERMS; term++) {
    g_string_append (json, term > 0 ? "],\n      [" : "\n      [");
    for (guint i = 0; i < outputs->n; i++)
      append_row (json, i > 0 ? ", " : "", adaptation->weights[term][outputs->leads[i]], DPL_SHAPE_LEADS, NULL);
  }
  g_string_append (json, "]\n    ]\n  }");
}

GString *
dpl_transform_to_json (const DplTransform *transform, const char *record)
{
  const DplLeadMatrix *matrix = &transform->matrix;
  const Order inputs = join ((Order){ 0 }, matrix->inputs), outputs = join ((Order){ 0 }, matrix->outputs);
  GString *json = dpl_transform_start_document (transform->adapts ? "adaptive" : "matrix");

  g_string_append_printf (json, ",\n%s", record);
  append_leads (json, "inputs", &inputs);
  append_leads (json, "outputs", &outputs);
  append_table (g_string_append_c (json, ','), "weights", 2, &outputs, &inputs, matrix->weights);
  append_row (json, ",\n  \"uncertainty\": ", matrix->uncertainty, outputs.n, outputs.leads);
  if (transform->has_segments) {
    for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++)
      append_table (g_string_append (json, segment == 0 ? ",\n  \"segments\": {" : ","), segment_keys[segment], 4,
                    &outputs, &inputs, transform->segments[segment].weights);
    g_string_append (json, "\n  }");
  }
  if (transform->adapts)
    append_adaptation (json, &outputs, &transform->adaptation);
  if (transform->has_covariance) {
    const Order both = join (inputs, matrix->outputs & ~matrix->inputs);

    append_table (g_string_append_c (json, ','), "covariance", 2, &both, &both, transform->covariance.of);
  }
  return g_string_append (json, "\n}\n");
}
