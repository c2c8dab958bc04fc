/* Numbers and text as files and scripts want them: a decimal point in every locale, and absent values left empty.
 */
#pragma once

#include <glib.h>

/* Appends `value` with exactly `decimals` (0 to 9) places, or nothing if it is not finite. */
void dpl_append_number (GString *text, double value, guint decimals);

/* Parses the whole of `text` as a finite number. */
gboolean dpl_parse_number (const char *text, double *value);

/* Appends a CSV cell: quoted where needed, and with an apostrophe before what a spreadsheet would run as a formula.
 */
void dpl_append_csv_text (GString *text, const char *cell);

/* Appends `value` as a JSON string, or null for NULL. Bytes that are not UTF-8 are replaced. */
void dpl_append_json_text (GString *text, const char *value);

/* As dpl_append_number(), with null for an absent value. */
void dpl_append_json_number (GString *text, double value, guint decimals);
