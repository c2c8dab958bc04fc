#include "engine/patch/live/packet.h"

#include <string.h>

#define MARK_0 0xd1
#define MARK_1 0x9e
#define HEADER_SIZE 6
#define CHECKSUM_SIZE 4
#define NAME_BYTES (DPL_UNIT_NAME_SIZE - 1)
#define HELLO_SIZE (9 + NAME_BYTES)
#define SAMPLES_SIZE 34
/* Over eight years of microseconds, and safe in every sum. */
#define MOST_TIME ((guint64) 1 << 48)

/* CRC-32 as in zlib and Ethernet, half a byte at a time. */
static guint32
checksum (const guint8 *bytes, gsize size)
{
  static const guint32 table[16] = { 0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4,
                                     0x4db26158, 0x5005713c, 0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c,
                                     0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c };
  guint32 crc = G_MAXUINT32;

  for (gsize i = 0; i < size; i++) {
    crc ^= bytes[i];
    crc = crc >> 4 ^ table[crc & 15];
    crc = crc >> 4 ^ table[crc & 15];
  }
  return ~crc;
}

gboolean
dpl_unit_name_is_valid (const char *name)
{
  const gsize length = strspn (name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "-");

  return length > 0 && length <= NAME_BYTES && name[length] == '\0';
}

static void
put (guint8 **at, guint64 value, guint size)
{
  for (guint i = 0; i < size; i++)
    *(*at)++ = (guint8) (value >> 8 * i);
}

static guint64
take (const guint8 **at, guint size)
{
  guint64 value = 0;

  for (guint i = 0; i < size; i++)
    value |= (guint64) * (*at)++ << 8 * i;
  return value;
}

static void
put_name (guint8 **at, const char *name)
{
  memset (*at, 0, NAME_BYTES);
  memcpy (*at, name, strnlen (name, NAME_BYTES));
  *at += NAME_BYTES;
}

static gboolean
take_name (const guint8 **at, char name[DPL_UNIT_NAME_SIZE])
{
  memcpy (name, *at, NAME_BYTES);
  name[NAME_BYTES] = '\0';
  *at += NAME_BYTES;
  return dpl_unit_name_is_valid (name);
}

static void
put_hello (guint8 **at, const DplHello *hello)
{
  put (at, hello->session, 4);
  put (at, hello->rate_hz, 2);
  put (at, hello->step_nv, 2);
  put (at, hello->simulated ? 1 : 0, 1);
  put_name (at, hello->name);
  for (guint i = 0; i < hello->n_channels; i++)
    put_name (at, hello->channels[i]);
}

static gboolean
take_hello (const guint8 *at, guint size, DplHello *hello)
{
  if (size <= HELLO_SIZE || (size - HELLO_SIZE) % NAME_BYTES != 0 ||
      size > HELLO_SIZE + NAME_BYTES * DPL_UNIT_MAX_CHANNELS)
    return FALSE;
  memset (hello, 0, sizeof *hello);
  hello->session = (guint32) take (&at, 4);
  hello->rate_hz = (guint16) take (&at, 2);
  hello->step_nv = (guint16) take (&at, 2);
  hello->simulated = (take (&at, 1) & 1) != 0;
  hello->n_channels = (size - HELLO_SIZE) / NAME_BYTES;

  gboolean valid = take_name (&at, hello->name);
  for (guint i = 0; valid && i < hello->n_channels; i++)
    valid = take_name (&at, hello->channels[i]);
  return valid && hello->step_nv > 0 && hello->rate_hz >= DPL_UNIT_LEAST_RATE_HZ &&
         hello->rate_hz <= DPL_UNIT_MOST_RATE_HZ;
}

static void
put_samples (guint8 **at, const DplSamples *samples)
{
  put (at, samples->sequence, 4);
  put (at, samples->first, 8);
  put (at, samples->sent_us, 8);
  put (at, samples->pulse, 4);
  put (at, samples->pulse_us, 8);
  put (at, samples->mask, 2);
  for (guint i = 0; i < samples->n_frames * (guint) __builtin_popcount (samples->mask); i++)
    put (at, (guint16) samples->counts[i], 2);
}

static gboolean
take_samples (const guint8 *at, guint size, DplSamples *samples)
{
  if (size < SAMPLES_SIZE || size > SAMPLES_SIZE + sizeof samples->counts)
    return FALSE;
  samples->sequence = (guint32) take (&at, 4);
  samples->first = take (&at, 8);
  samples->sent_us = take (&at, 8);
  samples->pulse = (guint32) take (&at, 4);
  samples->pulse_us = take (&at, 8);
  samples->mask = (guint16) take (&at, 2);

  const guint frame_size = 2 * (guint) __builtin_popcount (samples->mask);
  size -= SAMPLES_SIZE;
  samples->n_frames = frame_size > 0 ? size / frame_size : 0;
  for (guint i = 0; i < size / 2; i++)
    samples->counts[i] = (gint16) take (&at, 2);
  return samples->n_frames * frame_size == size &&
         (samples->first | samples->sent_us | samples->pulse_us) < MOST_TIME;
}

void
dpl_packet_append (GByteArray *bytes, const DplPacket *packet)
{
  guint8 frame[HEADER_SIZE + DPL_PACKET_MAX_PAYLOAD + CHECKSUM_SIZE] = { MARK_0, MARK_1, DPL_UNIT_PROTOCOL_VERSION,
                                                                         (guint8) packet->type };
  guint8 *at = frame + HEADER_SIZE, *length = at - 2;

  if (packet->type == DPL_PACKET_HELLO)
    put_hello (&at, &packet->hello);
  else if (packet->type == DPL_PACKET_SAMPLES)
    put_samples (&at, &packet->samples);
  else if (packet->type == DPL_PACKET_SYNC)
    put (&at, packet->pulse, 4);
  else
    put (&at, packet->mask, 2);
  put (&length, (guint64) (at - frame - HEADER_SIZE), 2);
  put (&at, checksum (frame, (gsize) (at - frame)), CHECKSUM_SIZE);
  g_byte_array_append (bytes, frame, (guint) (at - frame));
}

static gboolean
take_payload (const guint8 *at, guint size, DplPacket *packet)
{
  if (packet->type == DPL_PACKET_HELLO)
    return take_hello (at, size, &packet->hello);
  if (packet->type == DPL_PACKET_SAMPLES)
    return take_samples (at, size, &packet->samples);
  if (packet->type == DPL_PACKET_SYNC && size == 4)
    packet->pulse = (guint32) take (&at, 4);
  else if (packet->type == DPL_PACKET_SELECT && size == 2)
    packet->mask = (guint16) take (&at, 2);
  else
    return FALSE;
  return TRUE;
}

/* Moves to the next byte that could begin a packet. */
static DplParsed
skip (const GByteArray *bytes, guint *offset, DplParsed fault)
{
  const guint8 *next = memchr (bytes->data + *offset + 1, MARK_0, bytes->len - *offset - 1);

  *offset = next != NULL ? (guint) (next - bytes->data) : bytes->len;
  return fault;
}

DplParsed
dpl_packet_parse (const GByteArray *bytes, guint *offset, DplPacket *packet)
{
  while (bytes->len - *offset >= HEADER_SIZE) {
    const guint8 *frame = bytes->data + *offset;
    const guint size = frame[4] | (guint) frame[5] << 8;

    if (frame[0] != MARK_0 || frame[1] != MARK_1)
      return skip (bytes, offset, DPL_PARSED_GARBLED);
    if (size > DPL_PACKET_MAX_PAYLOAD)
      return skip (bytes, offset, DPL_PARSED_OVERSIZED);
    if (bytes->len - *offset < HEADER_SIZE + size + CHECKSUM_SIZE)
      break;

    const guint8 *end = frame + HEADER_SIZE + size;
    if (take (&end, CHECKSUM_SIZE) != checksum (frame, HEADER_SIZE + size))
      return skip (bytes, offset, DPL_PARSED_GARBLED);
    *offset += HEADER_SIZE + size + CHECKSUM_SIZE;
    packet->type = frame[3];
    if (frame[2] > DPL_UNIT_PROTOCOL_VERSION)
      return DPL_PARSED_NEWER;
    if (packet->type >= DPL_PACKET_HELLO && packet->type <= DPL_PACKET_SELECT)
      return take_payload (frame + HEADER_SIZE, size, packet) ? DPL_PARSED_PACKET : DPL_PARSED_GARBLED;
  }
  return DPL_PARSED_NOTHING;
}
