/* What files say about a recording in words: units, dates, the patient, and Dipole's own marks. */
#pragma once

#include "engine/recording/recording.h"

/* How many mV one `unit` is ("uV", "µV", "MICROVOLTS", "mv"), or 0 if it is no voltage. */
double dpl_unit_to_mv (const char *unit);

/* Adds a channel whose converter has a step of `step` in `unit`, which is mV if NULL or empty. Returns the factor
 * from `unit` to the unit that the channel is read in. */
double dpl_describe_channel (DplRecording *recording, const char *name, const char *unit, double step,
                             double rate_hz, gint64 length);

/* UTF-8 from up to `size` bytes that are UTF-8 or else Windows-1252, with no control characters and no spaces at
 * the ends. NULL if nothing is left. */
char *dpl_text_from_bytes (const void *bytes, gsize size);

/* "Given Family" from parts that may be NULL or empty; NULL if both are. */
char *dpl_join_name (const char *given, const char *family);

/* NULL if it is no valid date. An invalid time of day counts as midnight. */
GDateTime *dpl_date_new (int year, int month, int day, int hour, int minute, double second);

/* Reads "2020-05-31", "31/05/2020", "31-May-20", "20200531" and the like, with a time of day inside `date`, in
 * `time`, or not at all. `month_first` settles "05-06-2020". Either text may be NULL. */
GDateTime *dpl_date_parse (const char *date, const char *time, gboolean month_first);

/* Sets the age if it is one that a person can have. */
void dpl_describe_age (DplPatient *patient, double years);

/* Sets the age, unless it is known, from the dates of birth and of the recording. Takes `birth`, which may be NULL.
 */
void dpl_describe_birth (DplPatient *patient, GDateTime *birth);

/* Takes a line of free text, once the channels are added. "Age: 78", "<sex>: M" and the like fill in the patient,
 * and the lines of dpl_describe_marks() restore their marks; anything else is kept as a comment. */
void dpl_describe_from_comment (DplRecording *recording, const char *line);

/* For formats whose annotations are only text: "V", "+: (AFIB", or a note as it is. */
char *dpl_annotation_to_text (const DplAnnotation *annotation);
void dpl_describe_annotation (DplRecording *recording, double time_s, double duration_s, const char *text);

/* Lines that say that a recording is simulated, and which of `channels` are computed or estimated. */
GStrv dpl_describe_marks (const DplRecording *recording, const guint *channels, guint n_channels);

/* The sex and the age in whole years, with all ages from 90 as 90, since so few people are older. */
DplPatient dpl_patient_without_identity (const DplPatient *patient);
