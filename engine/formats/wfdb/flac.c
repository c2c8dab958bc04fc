#include "engine/formats/wfdb/flac.h"

#include "engine/formats/reader.h"

#include <FLAC/stream_decoder.h>

typedef struct {
  FLAC__StreamDecoder *flac;
  const DplInput *input;
  gint64 position;
  gboolean failed;
  guint n_channels;
  gint64 declared; /* samples in each channel; 0 if the encoder did not know */
  guint per_frame;
  gint32 *frames; /* NULL while only counting */
  gsize wanted;
  gsize done;
} Decoder;

static FLAC__StreamDecoderReadStatus
on_read (const FLAC__StreamDecoder *flac, FLAC__byte buffer[], size_t *size, void *data)
{
  Decoder *decoder = data;

  *size = (size_t) MIN ((gint64) *size, decoder->input->size - decoder->position);
  if (*size == 0)
    return FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
  if (!dpl_input_read (decoder->input, decoder->position, buffer, *size, NULL))
    return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
  decoder->position += (gint64) *size;
  return FLAC__STREAM_DECODER_READ_STATUS_CONTINUE;
}

static FLAC__StreamDecoderSeekStatus
on_seek (const FLAC__StreamDecoder *flac, FLAC__uint64 offset, void *data)
{
  Decoder *decoder = data;

  decoder->position = (gint64) MIN (offset, (guint64) decoder->input->size);
  return FLAC__STREAM_DECODER_SEEK_STATUS_OK;
}

static FLAC__StreamDecoderTellStatus
on_tell (const FLAC__StreamDecoder *flac, FLAC__uint64 *offset, void *data)
{
  *offset = (guint64) ((Decoder *) data)->position;
  return FLAC__STREAM_DECODER_TELL_STATUS_OK;
}

static FLAC__StreamDecoderLengthStatus
on_length (const FLAC__StreamDecoder *flac, FLAC__uint64 *length, void *data)
{
  *length = (guint64) ((Decoder *) data)->input->size;
  return FLAC__STREAM_DECODER_LENGTH_STATUS_OK;
}

static FLAC__bool
on_eof (const FLAC__StreamDecoder *flac, void *data)
{
  const Decoder *decoder = data;

  return decoder->position >= decoder->input->size;
}

static FLAC__StreamDecoderWriteStatus
on_block (const FLAC__StreamDecoder *flac, const FLAC__Frame *block, const FLAC__int32 *const channels[],
          void *data)
{
  Decoder *decoder = data;
  const gsize n = MIN (block->header.blocksize, decoder->wanted - decoder->done), per_frame = decoder->per_frame;

  if (block->header.channels != decoder->n_channels || decoder->failed)
    return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
  for (gsize i = 0; decoder->frames != NULL && i < n; i++) {
    const gsize sample = decoder->done + i;
    gint32 *frame = decoder->frames + sample / per_frame * per_frame * decoder->n_channels + sample % per_frame;

    for (guint channel = 0; channel < decoder->n_channels; channel++)
      frame[channel * per_frame] = channels[channel][i];
  }
  decoder->done += n;
  return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void
on_metadata (const FLAC__StreamDecoder *flac, const FLAC__StreamMetadata *metadata, void *data)
{
  Decoder *decoder = data;

  if (metadata->type == FLAC__METADATA_TYPE_STREAMINFO) {
    decoder->declared = (gint64) metadata->data.stream_info.total_samples;
    decoder->failed |= metadata->data.stream_info.channels != decoder->n_channels;
  }
}

static void
on_error (const FLAC__StreamDecoder *flac, FLAC__StreamDecoderErrorStatus status, void *data)
{
  ((Decoder *) data)->failed = TRUE;
}

static gboolean
start (Decoder *decoder)
{
  decoder->flac = FLAC__stream_decoder_new ();
  return decoder->flac != NULL &&
         FLAC__stream_decoder_init_stream (decoder->flac, on_read, on_seek, on_tell, on_length, on_eof, on_block,
                                           on_metadata, on_error, decoder) == FLAC__STREAM_DECODER_INIT_STATUS_OK &&
         FLAC__stream_decoder_process_until_end_of_metadata (decoder->flac) && !decoder->failed;
}

static void
decode_wanted (Decoder *decoder)
{
  while (decoder->done < decoder->wanted && !decoder->failed &&
         FLAC__stream_decoder_get_state (decoder->flac) != FLAC__STREAM_DECODER_END_OF_STREAM)
    decoder->failed |= !FLAC__stream_decoder_process_single (decoder->flac);
}

static gboolean
finish (Decoder *decoder, gboolean sound, GError **error)
{
  g_clear_pointer (&decoder->flac, FLAC__stream_decoder_delete);
  return sound || dpl_fail (error, DPL_ERROR_DAMAGED, _ ("Its FLAC data is damaged, or does not match the header"));
}

/* Whether the last of the declared samples is there. */
static gboolean
reaches_its_end (const DplInput *input, guint n_channels, gint64 declared)
{
  gint32 last[FLAC__MAX_CHANNELS];

  return declared > 0 && n_channels <= FLAC__MAX_CHANNELS &&
         dpl_wfdb_flac_decode (input, n_channels, 1, declared - 1, 1, last, NULL);
}

gint64
dpl_wfdb_flac_measure (const DplInput *input, guint n_channels, GError **error)
{
  Decoder decoder = { .input = input, .n_channels = n_channels, .wanted = G_MAXSIZE };
  const gboolean started = start (&decoder);
  const gboolean whole = started && reaches_its_end (input, n_channels, decoder.declared);

  if (started && !whole)
    decode_wanted (&decoder);
  if (!finish (&decoder, started, error))
    return -1;
  return whole ? decoder.declared : (gint64) decoder.done;
}

gboolean
dpl_wfdb_flac_decode (const DplInput *input, guint n_channels, guint per_frame, gint64 first, gsize n,
                      gint32 *frames, GError **error)
{
  Decoder decoder = {
    .input = input, .n_channels = n_channels, .per_frame = per_frame, .frames = frames, .wanted = n
  };

  if (start (&decoder) && (first == 0 || FLAC__stream_decoder_seek_absolute (decoder.flac, (guint64) first)))
    decode_wanted (&decoder);
  return finish (&decoder, decoder.done == n, error);
}
