#include "engine/recording/patient.h"

void
dpl_patient_copy (DplPatient *patient, const DplPatient *source)
{
  const DplPatient copy = { g_strdup (source->name), g_strdup (source->id), source->age_years, source->sex,
                            source->recorded != NULL ? g_date_time_ref (source->recorded) : NULL };

  dpl_patient_clear (patient);
  *patient = copy;
}

void
dpl_patient_clear (DplPatient *patient)
{
  g_free (patient->name);
  g_free (patient->id);
  g_clear_pointer (&patient->recorded, g_date_time_unref);
  *patient = DPL_PATIENT_INIT;
}

static gboolean
differ (const char *a, const char *b)
{
  return a != NULL && b != NULL && !g_str_equal (a, b);
}

gboolean
dpl_patients_differ (const DplPatient *a, const DplPatient *b)
{
  return differ (a->id, b->id) || differ (a->name, b->name) ||
         differ (dpl_sex_get_key (a->sex), dpl_sex_get_key (b->sex));
}

const char *
dpl_sex_get_key (DplSex sex)
{
  static const char *const keys[] = { NULL, "female", "male" };

  return keys[sex];
}

DplSex
dpl_sex_from_text (const char *text)
{
  for (DplSex sex = DPL_SEX_FEMALE; text != NULL && sex <= DPL_SEX_MALE; sex++) {
    const char *key = dpl_sex_get_key (sex);

    if (g_ascii_strcasecmp (text, key) == 0 || (g_ascii_tolower (text[0]) == key[0] && text[1] == '\0'))
      return sex;
  }
  return DPL_SEX_UNKNOWN;
}
