/* The file is 16-bit words, each a 6-bit code above a 10-bit number. For an annotation, the number is the time
 * since the one before. */
#include "engine/formats/wfdb/annotations.h"

#include "engine/formats/reader.h"

#include <string.h>

enum { NOTE = 22, LAST_ANNOTATION = 49, SKIP = 59, NUM, SUB, CHN, AUX };

#define NUMBER_BITS 10
#define MAX_NUMBER ((1 << NUMBER_BITS) - 1)
#define MAX_TEXT_BYTES 255
#define MAX_FILE_BYTES (64 << 20)
#define MAX_OPENING_BYTES 8192
#define RESOLUTION_NOTE "## time resolution: "

/* The mnemonic of each code; a space where the code is unassigned. */
static const char symbols[] = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";

typedef struct {
  GArray *annotations;
  double rate_hz;
  gint64 time;
  gboolean open; /* whether a text word belongs to the last annotation */
} Parser;

static void
take_text (Parser *parser, const guint8 *bytes, gsize size)
{
  DplAnnotation *last = &g_array_index (parser->annotations, DplAnnotation, parser->annotations->len - 1);

  g_free (last->text);
  last->text = dpl_text_from_bytes (bytes, size);
  if (parser->time != 0 || last->symbol != '"' || last->text == NULL || !g_str_has_prefix (last->text, "## "))
    return;

  /* A note at time 0 that begins with ## describes the file. */
  if (g_str_has_prefix (last->text, RESOLUTION_NOTE)) {
    const double rate_hz = g_ascii_strtod (last->text + strlen (RESOLUTION_NOTE), NULL);

    if (rate_hz > 0 && isfinite (rate_hz))
      parser->rate_hz = rate_hz;
  }
  g_array_set_size (parser->annotations, parser->annotations->len - 1);
  parser->open = FALSE;
}

static gboolean
parse (Parser *parser, DplRecording *recording, const guint8 *bytes, gsize size)
{
  for (gsize at = 0; at + 2 <= size;) {
    const guint word = dpl_u16_le (bytes + at), code = word >> NUMBER_BITS, number = word & MAX_NUMBER;
    const gsize extra = code == SKIP ? 4 : code == AUX ? (number + 1) & ~1U : 0;

    at += 2;
    if (word == 0 || parser->annotations->len > DPL_MAX_ANNOTATIONS)
      return TRUE;
    if (extra > size - at || (code > LAST_ANNOTATION && code < SKIP))
      return FALSE;
    if (code == SKIP) {
      parser->time += (gint32) ((guint32) dpl_u16_le (bytes + at) << 16 | dpl_u16_le (bytes + at + 2));
    } else if (code == AUX && parser->open) {
      take_text (parser, bytes + at, number);
    } else if (code <= LAST_ANNOTATION) {
      const gboolean assigned = code < strlen (symbols) && symbols[code] != ' ';

      parser->time += number;
      parser->open = code > 0 && parser->time >= 0;
      if (parser->open)
        dpl_recording_add_annotation (recording, (double) parser->time / parser->rate_hz, 0,
                                      assigned ? symbols[code] : '"', NULL);
    }
    at += extra;
  }
  return size % 2 == 0;
}

static gboolean
read_file (const DplInput *input, double frame_rate_hz, DplRecording *recording, GError **error)
{
  Parser parser = { .annotations = recording->annotations, .rate_hz = frame_rate_hz };
  const guint n_before = recording->annotations->len;

  if (input->size > MAX_FILE_BYTES)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("It is larger than the limit of 64 MiB"));

  g_autofree guint8 *bytes = dpl_input_load (input, 0, input->size, error);
  if (bytes == NULL)
    return FALSE;
  if ((parse (&parser, recording, bytes, (gsize) input->size) ||
       dpl_fail (error, DPL_ERROR_DAMAGED, _ ("It is damaged, or is not a WFDB annotation file"))) &&
      dpl_check_annotation_count (recording, error))
    return TRUE;
  g_array_set_size (recording->annotations, n_before);
  return FALSE;
}

typedef struct {
  DplInput *input;
  double frame_rate_hz;
} File;

static void
free_file (gpointer file)
{
  dpl_input_unref (((File *) file)->input);
  g_free (file);
}

static void
annotate (gconstpointer source, DplRecording *into)
{
  const File *file = source;
  g_autoptr (GError) error = NULL;

  if (!read_file (file->input, file->frame_rate_hz, into, &error))
    dpl_warn_of_annotations (into->warnings, file->input->path, error);
}

void
dpl_wfdb_annotations_attach (DplRecording *recording, const char *path, double frame_rate_hz)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DplInput) input = dpl_input_open (path, &error);

  if (input == NULL)
    dpl_warn_of_annotations (recording->warnings, path, error);
  else if (input->size <= MAX_OPENING_BYTES)
    annotate (&(File){ input, frame_rate_hz }, recording);
  else
    dpl_recording_defer_annotations (
        recording, annotate, g_memdup2 (&(File){ dpl_input_ref (input), frame_rate_hz }, sizeof (File)), free_file);
}

static void
append_word (GByteArray *file, guint word)
{
  const guint8 bytes[] = { word & 0xff, word >> 8 & 0xff };

  g_byte_array_append (file, bytes, sizeof bytes);
}

static void
append_annotation (GByteArray *file, guint code, gint64 interval, const char *text)
{
  gsize size = text != NULL ? MIN (strlen (text), MAX_TEXT_BYTES) : 0;

  while (interval > MAX_NUMBER) {
    const guint32 skip = (guint32) MIN (interval, G_MAXINT32);

    append_word (file, SKIP << NUMBER_BITS);
    append_word (file, skip >> 16);
    append_word (file, skip);
    interval -= skip;
  }
  append_word (file, code << NUMBER_BITS | (guint) interval);
  while (size > 0 && (text[size] & 0xc0) == 0x80)
    size--;
  if (size > 0) {
    append_word (file, AUX << NUMBER_BITS | (guint) size);
    g_byte_array_append (file, (const guint8 *) text, (guint) size);
    g_byte_array_append (file, (const guint8 *) "", size % 2);
  }
}

GByteArray *
dpl_wfdb_annotations_encode (const GArray *annotations, double rate_hz, gboolean with_notes)
{
  GByteArray *file = g_byte_array_new ();
  char number[G_ASCII_DTOSTR_BUF_SIZE];
  g_autofree char *resolution =
      g_strconcat (RESOLUTION_NOTE, g_ascii_formatd (number, sizeof number, "%.12g", rate_hz), NULL);
  gint64 previous = 0;

  append_annotation (file, NOTE, 0, resolution);
  for (guint i = 0; i < annotations->len; i++) {
    const DplAnnotation *annotation = &g_array_index (annotations, DplAnnotation, i);
    const char *found = g_ascii_isgraph (annotation->symbol) ? strchr (symbols, annotation->symbol) : NULL;
    const guint code = found != NULL ? (guint) (found - symbols) : NOTE;

    if (!(annotation->time_s >= 0 && annotation->time_s <= DPL_MAX_DURATION_S) || (code == NOTE && !with_notes))
      continue;

    const gint64 time = MAX (llround (annotation->time_s * rate_hz), previous);
    append_annotation (file, code, time - previous, annotation->text);
    previous = time;
  }
  append_word (file, 0);
  return file;
}
