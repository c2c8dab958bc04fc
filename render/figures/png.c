/* cairo encodes the pixels; the resolution and the text are chunks added after its header. */
#include "render/figures/encoders.h"

#include <string.h>
#include <zlib.h>

/* The signature, and the IHDR chunk with its length, type and checksum. */
#define HEADER_BYTES (8 + 25)

static void
append_word (GString *bytes, guint32 word)
{
  const guint32 big = GUINT32_TO_BE (word);

  g_string_append_len (bytes, (const char *) &big, sizeof big);
}

/* `body` starts with the chunk's type. */
static void
append_chunk (GString *chunks, const GString *body)
{
  append_word (chunks, (guint32) body->len - 4);
  g_string_append_len (chunks, body->str, (gssize) body->len);
  append_word (chunks, (guint32) crc32 (0, (const Bytef *) body->str, (uInt) body->len));
}

/* After the keyword come its end, two bytes for "not compressed", and an empty language and translation. */
static void
append_text (GString *chunks, const char *keyword, const char *text)
{
  g_autoptr (GString) body = g_string_new ("iTXt");
  g_autofree char *valid = g_utf8_make_valid (text, -1);

  g_string_append (body, keyword);
  g_string_append_len (body, "\0\0\0\0\0", 5);
  g_string_append (body, valid);
  append_chunk (chunks, body);
}

GBytes *
dpl_figure_encode_png (cairo_surface_t *pixels, double dpi, const char *command)
{
  static const char per_metre = 1;
  g_autoptr (GString) chunks = g_string_new (NULL), density = g_string_new ("pHYs");
  GString *png = g_string_new (NULL);

  for (int axis = 0; axis < 2; axis++)
    append_word (density, (guint32) lround (dpi / 0.0254));
  g_string_append_c (density, per_metre);
  append_chunk (chunks, density);
  append_text (chunks, "Software", DPL_FIGURE_SOFTWARE);
  append_text (chunks, "Comment", command);

  cairo_surface_write_to_png_stream (pixels, dpl_figure_append_bytes, png);
  g_string_insert_len (png, HEADER_BYTES, chunks->str, (gssize) chunks->len);
  return g_string_free_to_bytes (png);
}
