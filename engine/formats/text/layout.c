#include "engine/formats/text/layout.h"

#include "engine/base/stats.h"
#include "engine/formats/text/dialect.h"
#include "engine/formats/text/lines.h"

#include <string.h>

/* So much of the file is looked at: enough for a long preamble and a whole beat. */
#define MAX_LINES 1500
#define MAX_BYTES (1 << 20)
#define HEADING_LINES 4    /* how far above the numbers the headings may be; twice that if they name a lead */
#define LEAST_CLOCK_ROWS 8 /* that must rise evenly before a column with no heading is taken for the time */

/* The first lines that are not blank. */
typedef struct {
  GPtrArray *lines;
  gint64 offsets[MAX_LINES];
  gint64 numbers[MAX_LINES];
  guint first_row;
} Top;

typedef struct {
  char *text;
  char *cells[DPL_MAX_COLUMNS];
  guint n_cells;
} Row;

static void
split_row (Row *row, const char *line, char separator)
{
  row->text = g_strdup (line);
  row->n_cells = dpl_cells_split (row->text, separator, row->cells);
  row->n_cells = MIN (row->n_cells, DPL_MAX_COLUMNS);
}

static void
clear_row (Row *row)
{
  g_free (row->text);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Row, clear_row)

static DplCell
parse_cell (const DplLayout *layout, const Row *row, guint column)
{
  return dpl_cell_parse (column < row->n_cells ? row->cells[column] : "", layout->dialect);
}

static gboolean
read_top (Top *top, const DplOpening *opening, DplEncoding encoding, GError **error)
{
  g_auto (DplLines) lines = dpl_lines_start (opening->input, encoding, encoding.mark_size);

  for (char *line;
       top->lines->len < MAX_LINES && lines.offset < MAX_BYTES && (line = dpl_lines_next (&lines)) != NULL;) {
    if (line[strspn (line, " \t,;|\"")] == '\0')
      continue;
    top->offsets[top->lines->len] = lines.offset;
    top->numbers[top->lines->len] = lines.number;
    g_ptr_array_add (top->lines, g_strdup (line));
  }
  return dpl_lines_finish (&lines, error);
}

static void
survey_columns (DplLayout *layout, const Top *top)
{
  for (guint k = 0; k < layout->n_columns; k++)
    layout->columns[k] = (DplColumn){ .least = INFINITY, .most = -INFINITY };
  for (guint i = top->first_row; i < top->lines->len; i++) {
    g_auto (Row) row;

    split_row (&row, top->lines->pdata[i], layout->dialect.separator);
    for (guint k = 0; row.n_cells == layout->n_columns && k < row.n_cells; k++) {
      const DplCell cell = parse_cell (layout, &row, k);
      DplColumn *column = &layout->columns[k];

      column->n_texts += cell.kind == DPL_CELL_TEXT;
      const DplLead lead = cell.kind == DPL_CELL_TEXT ? dpl_lead_from_name (row.cells[k]) : DPL_LEAD_NONE;
      column->leads |= lead != DPL_LEAD_NONE ? DPL_LEAD_BIT (lead) : 0;
      if (isnan (cell.value))
        continue;
      column->n_numbers++;
      column->has_clock |= cell.kind == DPL_CELL_CLOCK;
      column->fractional |= cell.value != floor (cell.value);
      column->least = MIN (column->least, cell.value);
      column->most = MAX (column->most, cell.value);
    }
  }
}

static gboolean
holds_numbers (const DplColumn *column)
{
  return column->n_numbers > 0 && column->n_numbers >= column->n_texts;
}

/* Whether the row is 0, 1, 2... or 1, 2, 3...: the headings that programs give to unnamed columns. */
static gboolean
numbers_the_columns (const DplLayout *layout, const Row *row)
{
  const guint first = *row->cells[0] == '\0';
  const double start = parse_cell (layout, row, first).value;

  for (guint k = first; k < row->n_cells; k++)
    if (parse_cell (layout, row, k).value != start + (k - first))
      return FALSE;
  return row->n_cells >= 3 && (start == 0 || start == 1);
}

static gboolean
is_data_row (const DplLayout *layout, const char *line)
{
  g_auto (Row) row;
  guint n_numbers = 0, n_expected = 0, n_needed = 0;

  split_row (&row, line, layout->dialect.separator);
  for (guint k = 0; k < layout->n_columns; k++) {
    const DplCell cell = parse_cell (layout, &row, k);

    if (!holds_numbers (&layout->columns[k]))
      continue;
    n_needed = k + 1;
    n_expected++;
    n_numbers += cell.kind != DPL_CELL_TEXT;
    /* A row of samples with a word in it is damaged, and is not a title to pass over. */
    if (cell.kind == DPL_CELL_TEXT && n_expected == 1)
      return FALSE;
  }
  return row.n_cells >= n_needed && 2 * n_numbers > n_expected && strpbrk (line, "0123456789") != NULL;
}

static gboolean
find_first_row (DplLayout *layout, Top *top)
{
  survey_columns (layout, top);
  while (top->first_row < top->lines->len && !is_data_row (layout, top->lines->pdata[top->first_row]))
    top->first_row++;
  if (top->first_row + 1 < top->lines->len) {
    g_auto (Row) row;
    gboolean names_leads = FALSE;

    split_row (&row, top->lines->pdata[top->first_row], layout->dialect.separator);
    for (guint k = 0; k < row.n_cells; k++)
      names_leads |= dpl_lead_from_name (row.cells[k]) != DPL_LEAD_NONE &&
                     holds_numbers (&layout->columns[MIN (k, layout->n_columns - 1)]);
    top->first_row += names_leads || numbers_the_columns (layout, &row);
  }
  if (top->first_row == top->lines->len)
    return FALSE;
  survey_columns (layout, top);
  layout->data_offset = top->offsets[top->first_row];
  layout->data_line = top->numbers[top->first_row];
  layout->n_rows = top->lines->len - top->first_row;
  return TRUE;
}

static const char *
skip_comment_mark (const char *line)
{
  line += strspn (line, " ");
  return *line != '\0' && strchr ("#%", *line) != NULL && strchr (",;\t", line[1]) == NULL
             ? line + 1 + strspn (line + 1, "#% ")
             : line;
}

/* Programs that log several channels write "Key=", then a value for each. That key heads no column. */
static void
drop_key (Row *row, const DplLayout *layout)
{
  if (row->n_cells < 2 || !(g_str_has_suffix (row->cells[0], "=") || g_str_has_suffix (row->cells[0], ":") ||
                            strcasestr (row->cells[0], "unit") != NULL))
    return;
  *row->cells[0] = '\0';
  if (row->n_cells > layout->n_columns && *row->cells[layout->n_columns] != '\0')
    memmove (row->cells, row->cells + 1, --row->n_cells * sizeof *row->cells);
}

static gboolean
names_a_lead (const Row *row)
{
  for (guint k = 0; k < row->n_cells; k++) {
    g_autofree char *name = NULL, *unit = NULL;

    dpl_heading_split (row->cells[k], &name, &unit);
    if (dpl_lead_from_name (name) != DPL_LEAD_NONE || g_ascii_strcasecmp (name, "time") == 0)
      return TRUE;
  }
  return FALSE;
}

/* Between blanks, "Lead I (mV)" is still one heading. */
static void
split_headings (Row *row, const DplLayout *layout, const char *line)
{
  split_row (row, line, layout->dialect.separator);
  if (layout->dialect.separator != ' ' || row->n_cells == layout->n_columns)
    return;

  g_autoptr (GRegex) gap =
      g_regex_new (strpbrk (line, ",\t") != NULL ? "[,\\t]+" : "(?i)(?<!lead|ecg| ) +(?![ ([])", 0, 0, NULL);
  g_autofree char *trimmed = g_strstrip (g_strdup (line));
  g_autofree char *tabbed = g_regex_replace_literal (gap, trimmed, -1, 0, "\t", 0, NULL);
  clear_row (row);
  split_row (row, tabbed != NULL ? tabbed : "", '\t');
}

/* Units that differ by column cannot be taken as the whole table's. */
static gboolean
has_mixed_units (const Row *row)
{
  double least_mv = INFINITY, most_mv = 0;

  for (guint k = 0; k < row->n_cells; k++) {
    const double unit_mv = dpl_unit_to_mv (row->cells[k]);

    least_mv = unit_mv > 0 ? MIN (least_mv, unit_mv) : least_mv;
    most_mv = MAX (most_mv, unit_mv);
  }
  return least_mv < most_mv;
}

static gboolean
take_units (DplLayout *layout, const Row *row)
{
  guint n_voltages = 0;

  for (guint k = 0; k < row->n_cells; k++) {
    g_autofree char *unit = g_strstrip (g_strdelimit (g_strdup (row->cells[k]), "()[]", ' '));

    if (dpl_lead_from_name (unit) != DPL_LEAD_NONE)
      return FALSE;
    n_voltages += dpl_unit_to_mv (unit) > 0 && k < layout->n_columns && holds_numbers (&layout->columns[k]);
  }
  for (guint k = 0; n_voltages > 0 && k < MIN (row->n_cells, layout->n_columns); k++)
    if (*row->cells[k] != '\0' && layout->columns[k].unit == NULL)
      layout->columns[k].unit = g_strstrip (g_strdelimit (g_strdup (row->cells[k]), "()[]", ' '));
  return n_voltages > 0;
}

/* Whether the row has a word above nearly every column of numbers. R leaves out the heading of its row numbers,
 * which `shift` makes up for. */
static gboolean
fits_columns (const DplLayout *layout, const Row *row, guint shift)
{
  /* Columns at the end that few rows fill, such as a comment, have headings too. */
  const gboolean may_be_longer = layout->dialect.separator != ' ' && layout->n_columns > 1 && names_a_lead (row);
  guint n_words = 0;

  for (guint k = 0; k < MAX (row->n_cells + shift, layout->n_columns); k++) {
    const char *cell = k >= shift && k - shift < row->n_cells ? row->cells[k - shift] : "";
    const gboolean filled = cell[strspn (cell, "-=_* ")] != '\0';

    if (k >= layout->n_columns ? filled && !may_be_longer
                               : k > 0 && holds_numbers (&layout->columns[k]) && k - shift >= row->n_cells)
      return FALSE;
    /* "0.002" and "10.000 mV" are settings, and not names. */
    if (filled && g_ascii_isdigit (*cell) && cell[strspn (cell, "0123456789")] == '.' &&
        g_ascii_isdigit (cell[strspn (cell, "0123456789") + 1]))
      return FALSE;
    n_words += filled && dpl_cell_parse (cell, layout->dialect).kind == DPL_CELL_TEXT;
  }

  guint n_numeric = 0, n_named = 0;
  for (guint k = shift; k < MIN (layout->n_columns, row->n_cells + shift); k++) {
    n_numeric += holds_numbers (&layout->columns[k]);
    n_named += holds_numbers (&layout->columns[k]) && *row->cells[k - shift] != '\0';
  }
  return n_words > 0 && n_named + (*row->cells[0] == '\0' || n_numeric > 3) >= n_numeric;
}

static gboolean
take_headings (DplLayout *layout, const Row *row)
{
  const DplColumn *first = &layout->columns[0];
  const guint shift = row->n_cells + 1 == layout->n_columns && !first->fractional &&
                      first->most - first->least + 1 == first->n_numbers;

  if (row->n_cells == 0 || !fits_columns (layout, row, shift))
    return FALSE;
  for (guint k = 0; k < row->n_cells; k++)
    layout->n_headed = *row->cells[k] != '\0' ? k + 1 : layout->n_headed;
  for (guint k = shift; k < MIN (layout->n_columns, row->n_cells + shift); k++) {
    DplColumn *column = &layout->columns[k];
    g_autofree char *heading = dpl_text_from_bytes (row->cells[k - shift], G_MAXSSIZE);
    char *unit = NULL;

    if (heading != NULL)
      dpl_heading_split (heading, &column->name, &unit);
    if (unit != NULL) {
      g_free (column->unit);
      column->unit = unit;
    }
  }
  return TRUE;
}

/* A spreadsheet saves "key: value" as two cells, and pads the line with separators. */
static char *
join_cells (const DplLayout *layout, const char *line)
{
  GString *text = g_string_new (NULL);
  const gboolean in_one_column = layout->n_columns == 1 && line[strcspn (line, ",:=")] == ',';
  g_auto (Row) row;

  split_row (&row, line, in_one_column ? ',' : layout->dialect.separator == ' ' ? '\t' : layout->dialect.separator);
  for (guint k = 0; k < row.n_cells; k++) {
    if (*row.cells[k] != '\0' && text->len > 0)
      g_string_append (text, strpbrk (text->str, ":=") == NULL                 ? ": "
                             : strchr (":=", text->str[text->len - 1]) != NULL ? " "
                                                                               : ",");
    g_string_append (text, skip_comment_mark (row.cells[k]));
  }
  return g_string_free (text, FALSE);
}

static void
read_above_rows (DplLayout *layout, const Top *top)
{
  for (guint i = top->first_row; i-- > 0;) {
    const char *line = skip_comment_mark (top->lines->pdata[i]);
    g_autofree char *statement = join_cells (layout, line);
    g_auto (Row) row;

    split_headings (&row, layout, line);
    drop_key (&row, layout);

    const gboolean near =
        !layout->has_headings && top->first_row - i <= (names_a_lead (&row) ? 2 : 1) * HEADING_LINES;
    const gboolean sure = near && row.n_cells > 1 && names_a_lead (&row) && layout->n_columns > 2;
    if (has_mixed_units (&row) && take_units (layout, &row))
      continue;
    if (!sure && dpl_preamble_take (&layout->preamble, statement))
      continue;
    if (near && layout->n_columns > 1 && take_units (layout, &row))
      continue;
    if (near && (strstr (layout->n_columns == 1 ? statement : line, ": ") == NULL || names_a_lead (&row)) &&
        take_headings (layout, &row))
      layout->has_headings = TRUE;
    else
      g_ptr_array_insert (layout->comments, 0, g_steal_pointer (&statement));
  }
}

/* Measures a column's steps from row to row. Returns whether it rises evenly. */
static gboolean
measure_clock (DplLayout *layout, const Top *top, guint column)
{
  double steps[MAX_LINES], sorted[MAX_LINES], previous = NAN, sum = 0, largest = 0;
  guint n = 0, n_rises = 0, n_usual = 0, n_even = 0;

  for (guint i = top->first_row; i < top->lines->len; i++) {
    g_auto (Row) row;

    split_row (&row, top->lines->pdata[i], layout->dialect.separator);
    const double value = parse_cell (layout, &row, column).value;
    if (!isnan (value - previous))
      steps[n++] = value - previous;
    if (value > previous)
      sorted[n_rises++] = value - previous;
    previous = isnan (value) ? previous : value;
  }

  const double rise = dpl_median (sorted, n_rises);
  for (guint i = 0; i < n; i++) {
    if (steps[i] >= 0 && steps[i] < 1.75 * rise) {
      sum += steps[i];
      largest = MAX (largest, steps[i]);
      n_usual++;
      n_even += steps[i] > 0.6 * rise;
    }
  }
  layout->clock_step = n_usual > 0 ? sum / n_usual : 0;
  layout->clock_leeway = MAX (0.5 * layout->clock_step, 1.25 * largest - layout->clock_step);
  return n >= LEAST_CLOCK_ROWS && n_even >= 0.98 * n;
}

static guint
count_names (const char *list)
{
  g_auto (GStrv) names = g_strsplit (list != NULL ? list : "", ",", -1);

  return g_strv_length (names);
}

/* A time is preferred to a counter, and the first of either kind to later ones. */
static void
find_clock (DplLayout *layout, const Top *top, const char *supplied_names)
{
  guint n_numeric = 0;
  gboolean leading = TRUE;

  for (guint k = 0; k < layout->n_columns; k++)
    n_numeric += holds_numbers (&layout->columns[k]);
  layout->clock = -1;
  for (guint k = 0; k < layout->n_columns; k++) {
    DplColumn *column = &layout->columns[k];
    const gboolean has_time_unit =
        column->has_clock || dpl_unit_to_s (column->unit) > 0 || dpl_unit_to_s (column->name) > 0;
    const gboolean named_as_clock = (has_time_unit && leading) ||
                                    (dpl_heading_is_time (column->name) && dpl_unit_to_mv (column->unit) == 0) ||
                                    dpl_heading_is_counter (column->name);
    const gboolean may_be_clock = leading && n_numeric > 1 && dpl_lead_from_name (column->name) == DPL_LEAD_NONE &&
                                  dpl_unit_to_mv (column->unit) == 0 && n_numeric != count_names (supplied_names) &&
                                  (layout->clock < 0 || layout->is_counter);

    if (!holds_numbers (column))
      continue;

    const gboolean even = (named_as_clock || may_be_clock) && measure_clock (layout, top, k);
    leading &= named_as_clock || even;
    if (!even && !(named_as_clock && (n_numeric > 1 || has_time_unit || dpl_heading_is_time (column->name))))
      continue;

    const gboolean counts =
        !has_time_unit && !column->fractional && (layout->clock_step == 1 || dpl_heading_is_counter (column->name));
    column->role = DPL_COLUMN_UNUSED;
    if (layout->clock < 0 || (layout->is_counter && !counts)) {
      layout->clock = (int) k;
      layout->is_counter = counts;
    }
  }
  if (layout->clock >= 0) {
    layout->columns[layout->clock].role = DPL_COLUMN_CLOCK;
    measure_clock (layout, top, (guint) layout->clock);
  }
}

static gboolean
assign_roles (DplLayout *layout, const Top *top, const char *supplied_names, GError **error)
{
  guint n_signals = 0;

  for (guint k = 0; k < layout->n_columns; k++) {
    DplColumn *column = &layout->columns[k];
    const gboolean begins_with_gap = column->n_texts == 0 && column->name != NULL;

    column->role = holds_numbers (column) || begins_with_gap ? DPL_COLUMN_SIGNAL
                   : column->n_texts > 0                     ? DPL_COLUMN_TEXT
                                                             : DPL_COLUMN_UNUSED;
  }
  find_clock (layout, top, supplied_names);
  for (guint k = 0; k < layout->n_columns; k++)
    if (layout->columns[k].role == DPL_COLUMN_SIGNAL && n_signals++ < DPL_MAX_CHANNELS)
      layout->signals[layout->n_signals++] = k;
  return dpl_check_channel_count (n_signals, error);
}

/* A table with a row for each lead, or for each lead's sample, would be read as nonsense. */
static gboolean
check_orientation (const DplLayout *layout, GError **error)
{
  for (guint k = 0; k < layout->n_columns; k++) {
    const DplColumn *column = &layout->columns[k];

    if (column->n_numbers == 0 && __builtin_popcount (column->leads) > 1)
      return dpl_fail (
          error, DPL_ERROR_UNSUPPORTED,
          _ ("Its column %u lists leads; a table has a row for each sample and a column for each lead"), k + 1);
  }
  return TRUE;
}

/* BIOPAC's programs put each channel's length under its heading, in a row with no time. */
static void
skip_row_of_lengths (DplLayout *layout, const Top *top)
{
  g_auto (Row) row;

  split_row (&row, top->lines->pdata[top->first_row], layout->dialect.separator);

  const double length = parse_cell (layout, &row, layout->signals[0]).value;
  if (layout->clock >= 0 && layout->n_rows > 1 &&
      parse_cell (layout, &row, (guint) layout->clock).kind == DPL_CELL_EMPTY && length == floor (length) &&
      length >= layout->n_rows - 1) {
    layout->data_offset = top->offsets[top->first_row + 1];
    layout->data_line = top->numbers[top->first_row + 1];
  }
}

DplLayout *
dpl_layout_detect (const DplOpening *opening, GError **error)
{
  g_autoptr (DplLayout) layout = g_new0 (DplLayout, 1);
  g_autoptr (GPtrArray) lines = g_ptr_array_new_with_free_func (g_free);
  g_autofree Top *top = g_new0 (Top, 1);
  guint n_columns = 0;

  top->lines = lines;
  layout->comments = g_ptr_array_new_with_free_func (g_free);
  layout->encoding = dpl_encoding_detect (opening->head, opening->head_size);
  if (!read_top (top, opening, layout->encoding, error))
    return NULL;
  layout->dialect = dpl_dialect_detect (lines, &n_columns);
  if (n_columns > DPL_MAX_COLUMNS)
    return dpl_refuse (error, DPL_ERROR_LIMIT,
                       _ ("It has %u columns, and the limit is %d leads; a table has a row for each sample"),
                       n_columns, DPL_MAX_CHANNELS);
  layout->n_columns = n_columns;
  layout->columns = g_new0 (DplColumn, n_columns);
  if (n_columns == 0 || !find_first_row (layout, top))
    return dpl_refuse (error, DPL_ERROR_UNKNOWN_FORMAT,
                       _ ("It is text with no table of samples, and not a recording"));
  read_above_rows (layout, top);
  if (!check_orientation (layout, error) || !assign_roles (layout, top, opening->options.names, error))
    return NULL;
  skip_row_of_lengths (layout, top);
  return g_steal_pointer (&layout);
}

void
dpl_layout_free (DplLayout *layout)
{
  for (guint k = 0; k < layout->n_columns; k++) {
    g_free (layout->columns[k].name);
    g_free (layout->columns[k].unit);
  }
  g_free (layout->columns);
  g_free (layout->preamble.leads);
  g_ptr_array_unref (layout->comments);
  g_free (layout);
}
