/* The report as a FHIR R4 DiagnosticReport. FHIR allows no null and no empty text, so what is unknown is left out.
 */
#include "app/desktop/remote/report.h"
#include "engine/base/i18n.h"

/* These take what they are given. */
static JsonArray *
list_of (JsonObject *object)
{
  JsonArray *array = json_array_new ();

  json_array_add_object_element (array, object);
  return array;
}

static JsonArray *
coding (const char *system, const char *code, const char *display)
{
  return list_of (dpl_json_new ("sss", "system", system, "code", code, "display", display));
}

static void
set_time (JsonObject *object, const char *key, gint64 time_ms)
{
  g_autoptr (GDateTime) time = g_date_time_new_from_unix_utc (time_ms / 1000);
  g_autofree char *text = time != NULL ? g_date_time_format_iso8601 (time) : NULL;

  if (text != NULL)
    json_object_set_string_member (object, key, text);
}

static void
copy_text (JsonObject *object, const char *key, JsonObject *event, const char *event_key)
{
  if (dpl_json_get_text (event, event_key) != NULL)
    json_object_set_string_member (object, key, dpl_json_get_text (event, event_key));
}

static JsonObject *
describe_patient (JsonObject *event)
{
  JsonObject *patient =
      dpl_json_new ("ssaa", "resourceType", "Patient", "id", "patient", "identifier",
                    list_of (dpl_json_new ("s", "value", dpl_json_get_label (event, "patient_identifier"))), "name",
                    list_of (dpl_json_new ("s", "text", dpl_json_get_label (event, "patient_name"))));

  copy_text (patient, "gender", event, "patient_sex");
  copy_text (patient, "birthDate", event, "patient_birth_date");
  return patient;
}

static void
add_signal_time (JsonObject *report, const DplCase *item)
{
  if (item->result == NULL) {
    set_time (report, "effectiveDateTime", item->record->time_ms);
    return;
  }

  JsonObject *period = json_object_new ();
  set_time (period, "start", dpl_json_get_int (item->event, "start_ms"));
  set_time (period, "end", dpl_json_get_int (item->event, "end_ms"));
  json_object_set_object_member (report, "effectivePeriod", period);
}

/* Only a clinician's words make a conclusion: the screening stays in the PDF, where it is called automatic. */
static void
add_review (JsonObject *report, JsonObject *event)
{
  const char *reviewer = dpl_json_get_text (event, "reviewer");
  g_autoptr (GString) conclusion = g_string_new (reviewer != NULL ? dpl_event_get_classification (event) : NULL);
  JsonObject *comment;

  for (guint i = 0; (comment = dpl_json_get_item (event, "comments", i)) != NULL; i++)
    g_string_append_printf (conclusion, "%s%s: %s", conclusion->len > 0 ? "\n" : "",
                            dpl_json_get_label (comment, "author"), dpl_json_get_label (comment, "text"));
  if (conclusion->len > 0)
    json_object_set_string_member (report, "conclusion", conclusion->str);
  if (reviewer == NULL)
    return;
  json_object_set_array_member (report, "resultsInterpreter", list_of (dpl_json_new ("s", "display", reviewer)));
  json_object_set_array_member (report, "conclusionCode",
                                list_of (dpl_json_new ("s", "text", dpl_event_get_classification (event))));
}

GBytes *
dpl_event_report_to_fhir (const DplCase *item, GBytes *pdf)
{
  JsonObject *event = item->event;
  g_autofree char *data = g_base64_encode (g_bytes_get_data (pdf, NULL), g_bytes_get_size (pdf)),
                  *title = dpl_event_dup_title (event);
  g_autoptr (JsonObject) report =
      dpl_json_new ("ss", "resourceType", "DiagnosticReport", "id", item->record->uid.hex);

  if (item->record->simulated)
    json_object_set_object_member (
        report, "meta",
        dpl_json_new ("a", "security",
                      coding ("http://terminology.hl7.org/CodeSystem/v3-ActReason", "HTEST", "test health data")));
  json_object_set_array_member (report, "contained", list_of (describe_patient (event)));
  json_object_set_array_member (report, "identifier", list_of (dpl_json_new ("s", "value", item->record->uid.hex)));
  json_object_set_string_member (report, "status",
                                 dpl_json_get_text (event, "classification") != NULL ? "final" : "preliminary");
  json_object_set_array_member (report, "category",
                                list_of (dpl_json_new ("a", "coding",
                                                       coding ("http://terminology.hl7.org/CodeSystem/v2-0074",
                                                               "EC", "Electrocardiac (e.g., EKG, EEC, Holter)"))));
  json_object_set_object_member (report, "code",
                                 dpl_json_new ("as", "coding", coding ("http://loinc.org", "11524-6", "EKG study"),
                                               "text", _ ("Event report")));
  json_object_set_object_member (report, "subject", dpl_json_new ("s", "reference", "#patient"));
  add_signal_time (report, item);
  set_time (report, "issued", g_get_real_time () / 1000);
  add_review (report, event);
  json_object_set_array_member (report, "presentedForm",
                                list_of (dpl_json_new ("ssis", "contentType", "application/pdf", "data", data,
                                                       "size", (gint64) g_bytes_get_size (pdf), "title", title)));
  return dpl_json_encode (report);
}
