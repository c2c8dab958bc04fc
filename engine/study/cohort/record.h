/* A recording's results as one line of JSON. The CSV and HDF5 tables of a cohort are made from these lines. */
#pragma once

#include "engine/study/result.h"

#include <json-glib/json-glib.h>

typedef enum {
  DPL_FIELD_TEXT,
  DPL_FIELD_NUMBER,
  DPL_FIELD_WARNINGS,
} DplFieldKind;

typedef struct {
  const char *key;
  DplFieldKind kind;
  guint n_values; /* above 1 it is an array */
  guint decimals;
  const DplMeasure *measure; /* NULL if it is none of the measurements */
} DplField;

/* Of DplField: every key that a record can have, in order. */
GArray *dpl_record_list_fields (void);

/* Each appends an object and a line end. `item` is 0 unless the file holds many recordings. */
void dpl_record_append (GString *json, const char *file, guint item, const DplResult *result, gboolean anonymous);
void dpl_record_append_failure (GString *json, const char *file, guint item, const GError *error);

/* From a parsed record: a number (NaN if absent), or a text (NULL if absent; warnings are their codes, between
 * spaces). */
double dpl_record_get_number (JsonObject *record, const DplField *field, guint index);
char *dpl_record_dup_text (JsonObject *record, const DplField *field);

void dpl_record_append_csv_header (GString *csv, const GArray *fields);
void dpl_record_append_csv_row (GString *csv, const GArray *fields, JsonObject *record);
