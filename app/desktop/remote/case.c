#include "app/desktop/remote/case.h"

#include "engine/base/i18n.h"
#include "engine/study/analysis.h"

static double
get_age_years (JsonObject *event)
{
  g_autofree char *midnight = g_strconcat (dpl_json_get_label (event, "patient_birth_date"), "T00:00:00Z", NULL);
  g_autoptr (GDateTime) born = g_date_time_new_from_iso8601 (midnight, NULL),
                        then = g_date_time_new_from_unix_local (dpl_json_get_int (event, "time_ms") / 1000);

  if (born == NULL || then == NULL)
    return NAN;

  const int months = g_date_time_get_month (then) - g_date_time_get_month (born);
  const gboolean birthday_to_come =
      months < 0 || (months == 0 && g_date_time_get_day_of_month (then) < g_date_time_get_day_of_month (born));
  return MAX (g_date_time_get_year (then) - g_date_time_get_year (born) - birthday_to_come, 0);
}

static DplResult *
analyse (const DplCase *item, const DplJob *job, GError **error)
{
  g_autofree char *name = g_strdup (dpl_json_get_text (item->event, "patient_name")),
                  *identifier = g_strdup (dpl_json_get_text (item->event, "patient_identifier"));
  const DplPatient patient = { name, identifier, get_age_years (item->event),
                               dpl_sex_from_text (dpl_json_get_label (item->event, "patient_sex")) };
  g_autoptr (DplStudy) study = dpl_record_to_study (item->record, &patient, error);

  return study != NULL ? dpl_analyse (study, NULL, job, error) : NULL;
}

DplCase *
dpl_case_new (JsonObject *event, GBytes *bytes, const DplCase *previous, const DplJob *job, GError **error)
{
  g_autoptr (DplCase) item = g_atomic_rc_box_new0 (DplCase);

  *item = (DplCase){ json_object_ref (event), g_bytes_ref (bytes), dpl_record_decode (bytes, error) };
  if (item->record == NULL)
    return NULL;
  if (item->record->samples->len == 0)
    return g_steal_pointer (&item);
  item->result = previous != NULL && g_bytes_equal (previous->bytes, bytes) ? dpl_result_ref (previous->result)
                                                                            : analyse (item, job, error);
  return item->result != NULL ? g_steal_pointer (&item) : NULL;
}

static void
clear (gpointer data)
{
  DplCase *item = data;

  json_object_unref (item->event);
  g_bytes_unref (item->bytes);
  g_clear_pointer (&item->record, dpl_record_free);
  g_clear_pointer (&item->result, dpl_result_unref);
}

DplCase *
dpl_case_ref (DplCase *item)
{
  return g_atomic_rc_box_acquire (item);
}

void
dpl_case_unref (DplCase *item)
{
  g_atomic_rc_box_release_full (item, clear);
}

char *
dpl_case_describe (const DplCase *item)
{
  g_autofree char *who = dpl_describe_patient (dpl_json_get_label (item->event, "patient_name"),
                                               dpl_json_get_label (item->event, "patient_identifier")),
                  *when = dpl_json_dup_time (item->event, "time_ms");
  const char *born = dpl_json_get_text (item->event, "patient_birth_date");

  return born != NULL ? g_strdup_printf (_ ("%s, born %s · %s"), who, born, when)
                      : g_strjoin (" · ", who, when, NULL);
}

char *
dpl_case_describe_review (const DplCase *item)
{
  g_autofree char *when = dpl_json_dup_time (item->event, "reviewed_ms");
  const char *label = dpl_event_get_classification (item->event),
             *reviewer = dpl_json_get_text (item->event, "reviewer");

  /* Translators: a classification, who made it, and when. */
  return reviewer != NULL ? g_strdup_printf (_ ("%s, by %s, %s"), label, reviewer, when) : g_strdup (label);
}

char *
dpl_describe_note (JsonObject *note)
{
  g_autofree char *when = dpl_json_dup_time (note, "created_ms");
  const char *author = dpl_json_get_text (note, "author");

  return g_strjoin (", ", author != NULL ? author : _ ("The centre"), when, NULL);
}

char *
dpl_describe_setting (DplRecorderSetting setting, double value)
{
  return g_strdup_printf ("%g %s", value, _ (dpl_recorder_setting_get_info (setting)->unit));
}
