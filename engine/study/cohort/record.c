#include "engine/study/cohort/record.h"

#include "config.h"
#include "engine/base/number.h"

/* Files carry two more decimals than the window shows. */
#define EXTRA_DECIMALS 2

typedef enum {
  FORMAT,
  PATIENT_NAME,
  PATIENT_ID,
  RECORDED,
  SEX,
  LEADS,
  XYZ_METHOD,
  ZERO,
  EIGEN_SOURCES,
  SETTINGS,
  VERSION,
  N_TEXTS,
} Text;

typedef enum {
  AGE,
  SIMULATED,
  DURATION,
  RATE,
  MAINS,
  BEATS,
  MEDIAN_BEATS,
  VENTRICULAR,
  SUPRAVENTRICULAR,
  LOWEST,
  HIGHEST,
  LONGEST,
  CORRECTIONS,
  N_NUMBERS,
} Number;

static const char *const text_keys[N_TEXTS] = {
  "format", "patient_name",           "patient_id", "recorded", "sex", "leads", "xyz_method",
  "zero",   "eigen_synthesised_from", "settings",   "version",
};

static const struct {
  const char *key;
  guint decimals;
} numbers[N_NUMBERS] = {
  { "age_years", 1 },          { "simulated", 0 },       { "duration_s", 3 },       { "rate_hz", 3 },
  { "mains_hz", 0 },           { "n_beats", 0 },         { "n_median_beats", 0 },   { "n_ventricular", 0 },
  { "n_supraventricular", 0 }, { "lowest_rate_bpm", 1 }, { "highest_rate_bpm", 1 }, { "longest_rr_s", 3 },
  { "n_corrections", 0 },
};

static void
add_field (GArray *fields, const char *key, DplFieldKind kind, guint decimals)
{
  const DplField field = { key, kind, 1, decimals };

  g_array_append_val (fields, field);
}

GArray *
dpl_record_list_fields (void)
{
  GArray *fields = g_array_new (FALSE, FALSE, sizeof (DplField));
  guint n_measures;
  const DplMeasure *measures = dpl_measures_list (&n_measures);

  add_field (fields, "file", DPL_FIELD_TEXT, 0);
  add_field (fields, "item", DPL_FIELD_NUMBER, 0);
  for (const DplMeasure *measure = measures; measure < measures + n_measures; measure++) {
    const DplField field = { measure->key, DPL_FIELD_NUMBER, dpl_measure_count_values (measure),
                             measure->decimals + EXTRA_DECIMALS, measure };

    g_array_append_val (fields, field);
  }
  for (Number number = 0; number < N_NUMBERS; number++)
    add_field (fields, numbers[number].key, DPL_FIELD_NUMBER, numbers[number].decimals);
  for (Text text = 0; text < N_TEXTS; text++)
    add_field (fields, text_keys[text], DPL_FIELD_TEXT, 0);
  add_field (fields, "warnings", DPL_FIELD_WARNINGS, 0);
  add_field (fields, "error", DPL_FIELD_TEXT, 0);
  return fields;
}

static void
append_key (GString *json, const char *key)
{
  g_string_append (json, ", \"");
  g_string_append (json, key);
  g_string_append (json, "\": ");
}

static void
open_record (GString *json, const char *file, guint item)
{
  g_string_append (json, "{\"file\": ");
  dpl_append_json_text (json, file);
  if (item > 0)
    g_string_append_printf (json, ", \"item\": %u", item);
}

static void
append_measurements (GString *json, const DplMeasurements *measurements)
{
  guint n_measures;
  const DplMeasure *measures = dpl_measures_list (&n_measures);

  for (const DplMeasure *measure = measures; measure < measures + n_measures; measure++) {
    const double *values = dpl_measurements_get_values (measurements, measure);
    const guint n_values = dpl_measure_count_values (measure);
    gboolean any = FALSE;

    append_key (json, measure->key);
    for (guint i = 0; i < n_values; i++)
      any |= isfinite (values[i]) != 0;
    if (n_values == 1 || !any) {
      dpl_append_json_number (json, values[0], measure->decimals + EXTRA_DECIMALS);
      continue;
    }
    for (guint i = 0; i < n_values; i++) {
      g_string_append (json, i == 0 ? "[" : ", ");
      dpl_append_json_number (json, values[i], measure->decimals + EXTRA_DECIMALS);
    }
    g_string_append_c (json, ']');
  }
}

static void
append_numbers (GString *json, const DplResult *result)
{
  const double values[N_NUMBERS] = {
    [AGE] = result->recording->patient.age_years,
    [SIMULATED] = result->recording->simulated,
    [DURATION] = result->period.end_s - result->period.start_s,
    [RATE] = result->recording->rate_hz,
    [MAINS] = result->filter.mains_hz > 0 ? result->filter.mains_hz : NAN,
    [BEATS] = (double) result->n_beats,
    [MEDIAN_BEATS] = result->median_n_beats,
    [VENTRICULAR] = result->rhythm.n_ventricular,
    [SUPRAVENTRICULAR] = result->rhythm.n_supraventricular,
    [LOWEST] = result->rhythm.lowest_bpm,
    [HIGHEST] = result->rhythm.highest_bpm,
    [LONGEST] = result->rhythm.longest_rr_s,
    [CORRECTIONS] = result->study->corrections->len,
  };

  for (Number number = 0; number < N_NUMBERS; number++) {
    append_key (json, numbers[number].key);
    dpl_append_json_number (json, values[number], numbers[number].decimals);
  }
}

static char *
list_inputs (const DplResult *result)
{
  GString *names = g_string_new (NULL);

  for (guint input = 0; input < result->montage.n_inputs; input++)
    g_string_append_printf (names, "%s%s", input > 0 ? ", " : "",
                            result->recording->channels[result->montage.channels[input]].name);
  return g_string_free (names, FALSE);
}

static void
append_texts (GString *json, const DplResult *result, gboolean anonymous)
{
  const DplPatient *patient = &result->recording->patient;
  g_autofree char *recorded =
      patient->recorded != NULL ? g_date_time_format (patient->recorded, "%Y-%m-%dT%H:%M:%S") : NULL;
  g_autofree char *inputs = list_inputs (result);
  g_autofree char *sources = dpl_lead_set_to_text (result->eigen_sources);
  g_autofree char *settings = dpl_settings_to_shown_flags (&result->study->settings, anonymous);
  const char *const values[N_TEXTS] = {
    [FORMAT] = result->recording->format,
    [PATIENT_NAME] = anonymous ? NULL : patient->name,
    [PATIENT_ID] = anonymous ? NULL : patient->id,
    [RECORDED] = anonymous ? NULL : recorded,
    [SEX] = dpl_sex_get_key (patient->sex),
    [LEADS] = inputs,
    [XYZ_METHOD] = result->montage.xyz_method,
    [ZERO] = result->zero == DPL_ZERO_TP ? "tp" : "rest",
    [EIGEN_SOURCES] = sources,
    [SETTINGS] = settings,
    [VERSION] = DPL_VERSION,
  };

  for (Text text = 0; text < N_TEXTS; text++) {
    append_key (json, text_keys[text]);
    dpl_append_json_text (json, values[text] != NULL && values[text][0] != '\0' ? values[text] : NULL);
  }
}

void
dpl_record_append (GString *json, const char *file, guint item, const DplResult *result, gboolean anonymous)
{
  open_record (json, file, item);
  append_measurements (json, result->measurements);
  append_numbers (json, result);
  append_texts (json, result, anonymous);
  append_key (json, "warnings");
  dpl_warnings_append_json (result->warnings, json);
  g_string_append (json, "}\n");
}

void
dpl_record_append_failure (GString *json, const char *file, guint item, const GError *error)
{
  open_record (json, file, item);
  append_key (json, "error");
  dpl_append_json_text (json, error->message);
  g_string_append (json, "}\n");
}
