/* Who was recorded, and when. Whatever a file does not say is NULL, NaN or unknown. */
#pragma once

#include <glib.h>
#include <math.h>

typedef enum {
  DPL_SEX_UNKNOWN,
  DPL_SEX_FEMALE,
  DPL_SEX_MALE,
} DplSex;

typedef struct {
  char *name; /* UTF-8 */
  char *id;
  double age_years;
  DplSex sex;
  GDateTime *recorded; /* the wall-clock time of the first sample, held as if it were UTC */
} DplPatient;

#define DPL_PATIENT_INIT ((DplPatient){ .age_years = NAN })

/* Replaces what `patient` holds. */
void dpl_patient_copy (DplPatient *patient, const DplPatient *source);
void dpl_patient_clear (DplPatient *patient);

/* Whether a name or an identifier that both have is not the same; and whether one of those, or the sex, is not. */
gboolean dpl_patient_names_differ (const DplPatient *a, const DplPatient *b);
gboolean dpl_patients_differ (const DplPatient *a, const DplPatient *b);

/* "female", "male" or NULL, untranslated. */
const char *dpl_sex_get_key (DplSex sex);

/* Understands "F", "female", "M" and "male" in any case. */
DplSex dpl_sex_from_text (const char *text);
