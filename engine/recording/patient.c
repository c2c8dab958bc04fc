#include "engine/recording/patient.h"

#include <string.h>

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

static int
compare_words (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

/* Whether both are given and differ in more than case, punctuation and the order of their words. */
static gboolean
differ (const char *one, const char *other)
{
  if (one == NULL || other == NULL)
    return FALSE;

  g_auto (GStrv) a = g_str_tokenize_and_fold (one, NULL, NULL), b = g_str_tokenize_and_fold (other, NULL, NULL);
  qsort (a, g_strv_length (a), sizeof *a, compare_words);
  qsort (b, g_strv_length (b), sizeof *b, compare_words);
  return a[0] != NULL && b[0] != NULL && !g_strv_equal ((const char *const *) a, (const char *const *) b);
}

gboolean
dpl_patient_names_differ (const DplPatient *a, const DplPatient *b)
{
  return differ (a->id, b->id) || differ (a->name, b->name);
}

gboolean
dpl_patients_differ (const DplPatient *a, const DplPatient *b)
{
  return dpl_patient_names_differ (a, b) ||
         (a->sex != DPL_SEX_UNKNOWN && b->sex != DPL_SEX_UNKNOWN && a->sex != b->sex);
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
