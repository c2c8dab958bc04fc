#include "engine/formats/wfdb/header.h"

#include "engine/formats/encoding.h"
#include "engine/formats/reader.h"

#include <string.h>

#define DEFAULT_RATE_HZ 250 /* header(5) */
#define MAX_HEADER_BYTES (4 << 20)
#define MAX_COUNT ((gint64) 1 << 48) /* above any real length or offset, and safe to multiply by a frame's size */
#define BLANKS " \t"

/* Cuts the next word off `*line`. Empty at the line's end. */
static char *
take_word (char **line)
{
  char *word = *line + strspn (*line, BLANKS);

  *line = word + strcspn (word, BLANKS);
  if (**line != '\0')
    *(*line)++ = '\0';
  return word;
}

/* Takes a whole number from 0 to MAX_COUNT, or gives -1. */
static gint64
take_count (char **text)
{
  if (!g_ascii_isdigit (**text))
    return -1;

  const guint64 count = g_ascii_strtoull (*text, text, 10);
  return (gint64) MIN (count, (guint64) MAX_COUNT);
}

/* Takes a number, which a program in another locale may have written with a decimal comma. NaN if there is none. */
static double
take_real (char **text)
{
  const char *start = g_strdelimit (*text, ",", '.');
  const double value = g_ascii_strtod (start, text);

  return *text == start ? NAN : value;
}

static gboolean
is_count (char *word)
{
  return take_count (&word) >= 0 && *word == '\0';
}

/* Cuts off the next line that is neither empty nor a comment, or returns NULL. */
static char *
take_line (char **text, GPtrArray *comments)
{
  for (char *line; (line = strsep (text, "\r\n")) != NULL;) {
    g_strstrip (line);
    if (*line == '#' && comments != NULL)
      g_ptr_array_add (comments, g_strdup (line + 1));
    else if (*line != '#' && *line != '\0' && *line != '\x1a')
      return line;
  }
  return NULL;
}

gboolean
dpl_wfdb_header_recognise (const char *text, const char *path)
{
  g_autofree char *copy = g_strdup (text), *lower_path = g_ascii_strdown (path, -1);
  char *rest = copy, *record = take_line (&rest, NULL), *signal = take_line (&rest, NULL);

  if (record == NULL)
    return FALSE;

  const gboolean segmented = strchr (take_word (&record), '/') != NULL;
  if (!is_count (take_word (&record)))
    return FALSE;
  if (g_str_has_suffix (lower_path, ".hea"))
    return TRUE;
  if (signal == NULL)
    return FALSE;

  const char *dot = strrchr (take_word (&signal), '.');
  return (segmented || (dot != NULL && g_ascii_isalpha (dot[1]) && g_ascii_isalnum (dot[2]))) &&
         g_ascii_isdigit (*take_word (&signal));
}

/* The fields of a record line: name[/segments] signals rate[/counter[(base)]] frames time date. */
static gboolean
parse_record_line (DplWfdbHeader *header, char *line, gint64 *n_segments, gint64 *n_signals, GError **error)
{
  char *slash = strrchr (take_word (&line), '/'), *signals = take_word (&line), *rate = take_word (&line);
  char *frames = take_word (&line), *time = take_word (&line), *date = take_word (&line);

  char *segments = slash != NULL ? slash + 1 : NULL;
  *n_segments = segments != NULL && is_count (segments) ? take_count (&segments) : 0;
  *n_signals = take_count (&signals);
  header->rate_assumed = *rate == '\0';
  header->frame_rate_hz = header->rate_assumed ? DEFAULT_RATE_HZ : take_real (&rate);
  if (!(header->frame_rate_hz > 0) || (*rate != '\0' && *rate != '/'))
    return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("The WFDB header gives no valid sampling rate"));
  header->n_frames = *frames != '\0' ? take_count (&frames) : 0;
  if (*n_signals < 0 || header->n_frames < 0 || (*frames != '\0' && frames[strspn (frames, ".0")] != '\0'))
    return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("The first line of the WFDB header is damaged"));
  /* Some databases put the date first. */
  header->start =
      strchr (date, ':') != NULL ? dpl_date_parse (time, date, FALSE) : dpl_date_parse (date, time, FALSE);
  return dpl_check_channel_count (*n_signals, error);
}

/* format[xsamples][:skew][+offset] */
static gboolean
parse_format (DplWfdbSignal *signal, char *word)
{
  const gint64 format = take_count (&word);
  gint64 per_frame = 1;

  while (*word != '\0') {
    const char mark = g_ascii_tolower (*word++);
    const gint64 value = take_count (&word);

    if (value < 0 || strchr ("x:+", mark) == NULL)
      return FALSE;
    *(mark == 'x' ? &per_frame : mark == ':' ? &signal->skew : &signal->offset) = value;
  }
  signal->format = (int) MIN (format, G_MAXINT);
  signal->per_frame = (guint) CLAMP (per_frame, 1, G_MAXINT);
  return format >= 0;
}

/* gain[(baseline)][/unit]. The baseline is left NaN if it is not given. */
static gboolean
parse_gain (DplWfdbSignal *signal, char *word)
{
  signal->baseline = NAN;
  if (*word == '\0')
    return TRUE;
  signal->gain = take_real (&word);
  if (*word == '(') {
    word++;
    signal->baseline = take_real (&word);
    if (*word != ')' || !isfinite (signal->baseline))
      return FALSE;
    word++;
  }
  if (*word == '/')
    signal->unit = dpl_text_from_bytes (word + 1, strlen (word + 1));
  return isfinite (signal->gain) && (*word == '/' || *word == '\0');
}

/* The fields of a signal line: file format gain resolution zero initial checksum block-size description. */
static gboolean
parse_signal_line (DplWfdbSignal *signal, char *line)
{
  enum { RESOLUTION, ZERO, INITIAL, CHECKSUM, BLOCK_SIZE, N_NUMBERS };
  double numbers[N_NUMBERS] = { 0 };
  guint n = 0;

  signal->file = g_strdup (take_word (&line));
  if (!parse_format (signal, take_word (&line)) || !parse_gain (signal, take_word (&line)))
    return FALSE;
  for (char *end = NULL; n < N_NUMBERS; n++, line = end) {
    const double value = g_ascii_strtod (line, &end);

    if (end == line || !isfinite (value) || strchr (BLANKS, *end) == NULL)
      break;
    numbers[n] = value;
  }
  if (isnan (signal->baseline))
    signal->baseline = numbers[ZERO];
  signal->initial = (gint32) CLAMP (numbers[n > INITIAL ? INITIAL : ZERO], G_MININT32, G_MAXINT32);
  signal->name = dpl_text_from_bytes (line, strlen (line));
  return TRUE;
}

static gboolean
parse_line (DplWfdbHeader *header, char *line, gboolean segmented)
{
  if (segmented) {
    DplWfdbSegmentLine segment = { .name = g_strdup (take_word (&line)) };
    char *frames = take_word (&line);

    segment.n_frames = take_count (&frames);
    g_array_append_val (header->segments, segment);
    return segment.n_frames >= 0;
  }
  g_array_set_size (header->signals, header->signals->len + 1);
  return parse_signal_line (&g_array_index (header->signals, DplWfdbSignal, header->signals->len - 1), line);
}

/* A header may miscount its segments, and still list all of the record. */
static gboolean
segments_are_complete (const DplWfdbHeader *header)
{
  gint64 rest = header->n_frames;

  for (guint i = 0; i < header->segments->len && rest >= 0; i++)
    rest -= g_array_index (header->segments, DplWfdbSegmentLine, i).n_frames;
  return header->n_frames > 0 && rest == 0;
}

static gboolean
parse (DplWfdbHeader *header, char *text, GError **error)
{
  char *line = take_line (&text, header->comments);
  gint64 n_segments = 0, n_signals = 0;

  if (line == NULL)
    return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("The WFDB header is empty"));
  if (!parse_record_line (header, line, &n_segments, &n_signals, error))
    return FALSE;

  const gint64 n_lines = n_segments > 0 ? n_segments : n_signals;
  for (guint i = 0; i < n_lines; i++) {
    line = take_line (&text, header->comments);
    if (line == NULL)
      return segments_are_complete (header) ||
             dpl_fail (error, DPL_ERROR_DAMAGED,
                       _ ("The WFDB header is cut short: it declares %.0f signals or segments, and lists %u"),
                       (double) n_lines, i);
    if (!parse_line (header, line, n_segments > 0))
      return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("The WFDB header’s line for signal or segment %u is damaged"),
                       i + 1);
  }

  /* A further signal in the last file would change the size of its frames, and so every sample. */
  while ((line = take_line (&text, header->comments)) != NULL)
    if (dpl_wfdb_header_names_file (header, take_word (&line)))
      return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("The WFDB header lists more signals than the %u it declares"),
                       header->signals->len);
  return TRUE;
}

static void
clear_signal (gpointer data)
{
  DplWfdbSignal *signal = data;

  g_free (signal->file);
  g_free (signal->unit);
  g_free (signal->name);
}

static void
clear_segment (gpointer segment)
{
  g_free (((DplWfdbSegmentLine *) segment)->name);
}

DplWfdbHeader *
dpl_wfdb_header_load (const char *path, GError **error)
{
  g_autoptr (DplInput) input = dpl_input_open (path, error);

  if (input == NULL)
    return NULL;
  if (input->size > MAX_HEADER_BYTES)
    return dpl_refuse (error, DPL_ERROR_LIMIT, _ ("The WFDB header is larger than the limit of 4 MiB"));

  g_autofree guint8 *bytes = dpl_input_load (input, 0, input->size, error);
  if (bytes == NULL)
    return NULL;

  g_autofree char *text = dpl_encoding_to_utf8 (bytes, (gsize) input->size);
  g_autoptr (DplWfdbHeader) header = g_new0 (DplWfdbHeader, 1);
  header->size = input->size;
  header->signals = g_array_new (FALSE, TRUE, sizeof (DplWfdbSignal));
  header->segments = g_array_new (FALSE, TRUE, sizeof (DplWfdbSegmentLine));
  header->comments = g_ptr_array_new_with_free_func (g_free);
  g_array_set_clear_func (header->signals, clear_signal);
  g_array_set_clear_func (header->segments, clear_segment);
  return parse (header, text, error) ? g_steal_pointer (&header) : NULL;
}

void
dpl_wfdb_header_free (DplWfdbHeader *header)
{
  g_clear_pointer (&header->start, g_date_time_unref);
  g_array_unref (header->signals);
  g_array_unref (header->segments);
  g_ptr_array_unref (header->comments);
  g_free (header);
}

gboolean
dpl_wfdb_header_names_file (const DplWfdbHeader *header, const char *name)
{
  for (guint i = 0; i < header->signals->len; i++)
    if (g_ascii_strcasecmp (g_array_index (header->signals, DplWfdbSignal, i).file, name) == 0)
      return TRUE;
  return FALSE;
}

char *
dpl_wfdb_sibling_path (const char *path, const char *extension)
{
  const char *dot = strrchr (path, '.');
  const gsize stem = dot != NULL && strchr (dot, '/') == NULL ? (gsize) (dot - path) : strlen (path);
  g_autofree char *upper = g_ascii_strup (extension, -1);
  g_autofree char *in_upper_case = g_strdup_printf ("%.*s%s", (int) stem, path, upper);
  g_autofree char *as_given = g_strdup_printf ("%.*s%s", (int) stem, path, extension);

  if (!g_file_test (as_given, G_FILE_TEST_EXISTS) && g_file_test (in_upper_case, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&in_upper_case);
  return g_steal_pointer (&as_given);
}

char *
dpl_wfdb_resolve (const char *header_path, const char *name, GError **error)
{
  g_auto (GStrv) parts = g_strsplit_set (name, "/\\", -1);

  if (g_path_is_absolute (name) || g_strv_contains ((const char *const *) parts, ".."))
    return dpl_refuse (error, DPL_ERROR_DENIED, _ ("The WFDB header names “%s”, which is outside its own folder"),
                       name);

  g_autofree char *folder = g_path_get_dirname (header_path);
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autoptr (GDir) listing = g_file_test (path, G_FILE_TEST_EXISTS) ? NULL : g_dir_open (folder, 0, NULL);
  for (const char *entry; listing != NULL && (entry = g_dir_read_name (listing)) != NULL;)
    if (g_ascii_strcasecmp (entry, name) == 0)
      return g_build_filename (folder, entry, NULL);
  return g_steal_pointer (&path);
}
