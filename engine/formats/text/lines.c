#include "engine/formats/text/lines.h"

#include "engine/formats/reader.h"

#include <string.h>

#define BUFFER_SIZE (1 << 17) /* the longest line: 512 columns of 60 characters, in UTF-32 */
#define READ_SIZE (1 << 15)

DplLines
dpl_lines_start (const DplInput *input, DplEncoding encoding, gint64 offset)
{
  return (DplLines){
    .input = input, .encoding = encoding, .buffer = g_malloc (BUFFER_SIZE + 1), .buffer_offset = offset
  };
}

void
dpl_lines_clear (DplLines *lines)
{
  g_free (lines->buffer);
  g_free (lines->decoded);
  g_clear_error (&lines->error);
}

/* Moves what is unread to the front, and reads on. FALSE if there is no more. */
static gboolean
refill (DplLines *lines)
{
  memmove (lines->buffer, lines->buffer + lines->next, lines->filled - lines->next);
  lines->buffer_offset += (gint64) lines->next;
  lines->filled -= lines->next;
  lines->next = 0;
  if (lines->filled == BUFFER_SIZE)
    return dpl_fail (&lines->error, DPL_ERROR_LIMIT,
                     _ ("Line %.0f is too long; a table has a row for each sample and a column for each lead"),
                     (double) lines->number + 1);

  const gint64 offset = lines->buffer_offset + (gint64) lines->filled;
  const gsize size =
      (gsize) CLAMP (lines->input->size - offset, 0, (gint64) MIN (READ_SIZE, BUFFER_SIZE - lines->filled));
  if (size == 0 || !dpl_input_read (lines->input, offset, lines->buffer + lines->filled, size, &lines->error))
    return FALSE;
  lines->filled += size;
  return TRUE;
}

/* The bytes before the next line end, or all that are in the buffer. `plain` says whether they are all ASCII. */
static gsize
measure_line (const DplLines *lines, gboolean *plain)
{
  const guint8 *bytes = lines->buffer + lines->next;
  const gsize available = lines->filled - lines->next, width = lines->encoding.width;
  gsize size = 0;
  guint seen = 0;

  if (width == 1) {
    for (; size < available && bytes[size] != '\n' && bytes[size] != '\r'; size++)
      seen |= bytes[size];
  } else {
    for (; size + width <= available; size += width) {
      const guint32 unit = dpl_encoding_unit (lines->encoding, bytes + size);

      if (unit == '\n' || unit == '\r')
        break;
    }
  }
  *plain = width == 1 && seen < 0x80;
  return size;
}

/* East Asian keyboards type digits, letters and signs in a wide form, which has ASCII's order. */
static char *
narrow_full_width (char *text)
{
  const gunichar first = 0xff01, last = 0xff5e;
  char *end = text;

  for (const char *next = text; *next != '\0';) {
    const gunichar character = g_utf8_get_char (next);

    next = g_utf8_next_char (next);
    end += g_unichar_to_utf8 (character >= first && character <= last ? character - first + '!' : character, end);
  }
  *end = '\0';
  return text;
}

char *
dpl_lines_next (DplLines *lines)
{
  const gsize width = lines->encoding.width;

  while (lines->error == NULL) {
    gboolean plain = FALSE;
    const gsize size = measure_line (lines, &plain);
    const gboolean ended = lines->next + size + width <= lines->filled;

    if (!ended && refill (lines))
      continue;
    if (!ended && (size == 0 || lines->error != NULL))
      break;

    guint8 *line = lines->buffer + lines->next;
    const guint32 end = ended ? dpl_encoding_unit (lines->encoding, line + size) : 0;
    const gboolean completes_crlf = lines->after_return && size == 0 && end == '\n';
    lines->offset = lines->buffer_offset + (gint64) lines->next;
    lines->next += size + (ended ? width : 0);
    lines->after_return = end == '\r';
    if (completes_crlf)
      continue;
    lines->number++;
    line[size] = '\0';
    if (plain)
      return (char *) line;
    g_free (lines->decoded);
    /* With its terminator, a last byte from a code page is not mistaken for cut-off UTF-8. */
    if (width == 1)
      line[size] = ' ';
    lines->decoded = dpl_encoding_decode (lines->encoding, line, size + (width == 1));
    return narrow_full_width (lines->decoded);
  }
  return NULL;
}

gboolean
dpl_lines_finish (DplLines *lines, GError **error)
{
  if (lines->error == NULL)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&lines->error));
  return FALSE;
}
