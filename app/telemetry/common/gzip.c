#include "app/telemetry/common/gzip.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"

static GBytes *
convert (GConverter *converter, GBytes *bytes, gsize max_size, GError **error)
{
  g_autoptr (GByteArray) output = g_byte_array_new ();
  gsize left;
  const guint8 *input = g_bytes_get_data (bytes, &left);

  for (GConverterResult result = G_CONVERTER_CONVERTED; result != G_CONVERTER_FINISHED;) {
    guint8 piece[16384];
    gsize n_read, n_written;

    result = input == NULL ? G_CONVERTER_ERROR
                           : g_converter_convert (converter, input, left, piece, sizeof piece,
                                                  G_CONVERTER_INPUT_AT_END, &n_read, &n_written, NULL);
    if (result == G_CONVERTER_ERROR) {
      dpl_fail (error, DPL_ERROR_DAMAGED, _ ("The compressed data is damaged"));
      return NULL;
    }
    if (output->len + n_written > max_size) {
      dpl_fail (error, DPL_ERROR_LIMIT, _ ("The data inflates to more than is allowed"));
      return NULL;
    }
    g_byte_array_append (output, piece, (guint) n_written);
    input += n_read;
    left -= n_read;
  }
  return g_byte_array_free_to_bytes (g_steal_pointer (&output));
}

GBytes *
dpl_gzip_deflate (GBytes *bytes)
{
  g_autoptr (GZlibCompressor) compressor = g_zlib_compressor_new (G_ZLIB_COMPRESSOR_FORMAT_GZIP, -1);

  return convert (G_CONVERTER (compressor), bytes, G_MAXSIZE, NULL);
}

GBytes *
dpl_gzip_inflate (GBytes *bytes, gsize max_size, GError **error)
{
  g_autoptr (GZlibDecompressor) decompressor = g_zlib_decompressor_new (G_ZLIB_COMPRESSOR_FORMAT_GZIP);

  return convert (G_CONVERTER (decompressor), bytes, max_size, error);
}
