#include "engine/formats/wfdb/packing.h"

#include "engine/formats/input.h"

static void
unpack_8 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  for (gsize i = 0; i < n_units; i++)
    samples[i] = dpl_sign_extend (bytes[i], 8);
}

/* In batches of a fixed size, which compilers turn into vector instructions. */
static void
unpack_16 (const guint8 *restrict bytes, gsize n_units, gint32 *restrict samples)
{
  for (gsize first = 0; first < n_units; first += 16)
    for (gsize i = 0; i < 16; i++)
      samples[first + i] = dpl_i16_le (bytes + 2 * (first + i));
}

static void
unpack_24 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  for (gsize i = 0; i < n_units; i++)
    samples[i] = dpl_i24_le (bytes + 3 * i);
}

static void
unpack_32 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  for (gsize i = 0; i < n_units; i++)
    samples[i] = (gint32) dpl_u32_le (bytes + 4 * i);
}

static void
unpack_61 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  for (gsize i = 0; i < n_units; i++)
    samples[i] = dpl_sign_extend ((guint32) bytes[2 * i] << 8 | bytes[2 * i + 1], 16);
}

static void
unpack_80 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  for (gsize i = 0; i < n_units; i++)
    samples[i] = bytes[i] - 128;
}

static void
unpack_160 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  for (gsize i = 0; i < n_units; i++)
    samples[i] = (gint32) dpl_u16_le (bytes + 2 * i) - 32768;
}

/* The middle byte holds the high four bits of both samples. */
static void
unpack_212 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  for (gsize i = 0; i < n_units; i++, bytes += 3) {
    samples[2 * i] = dpl_sign_extend (dpl_u16_le (bytes), 12);
    samples[2 * i + 1] = dpl_sign_extend ((guint32) (bytes[1] & 0xf0) << 4 | bytes[2], 12);
  }
}

/* Each of two words holds a sample above an unused bit, and five bits of the third sample above that. */
static void
unpack_310 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  for (gsize i = 0; i < n_units; i++, bytes += 4) {
    const guint first = dpl_u16_le (bytes), second = dpl_u16_le (bytes + 2);

    samples[3 * i] = dpl_sign_extend (first >> 1, 10);
    samples[3 * i + 1] = dpl_sign_extend (second >> 1, 10);
    samples[3 * i + 2] = dpl_sign_extend (first >> 11 | second >> 11 << 5, 10);
  }
}

static void
unpack_311 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  for (gsize i = 0; i < n_units; i++)
    for (guint k = 0; k < 3; k++)
      samples[3 * i + k] = dpl_sign_extend (dpl_u32_le (bytes + 4 * i) >> (10 * k), 10);
}

const DplWfdbPacking *
dpl_wfdb_packing_find (int format)
{
  static const DplWfdbPacking packings[] = {
    { 8, 32, 1, 1, unpack_8 },     { 16, 16, 1, 2, unpack_16 },   { 24, 24, 1, 3, unpack_24 },
    { 32, 32, 1, 4, unpack_32 },   { 61, 16, 1, 2, unpack_61 },   { 80, 8, 1, 1, unpack_80 },
    { 160, 16, 1, 2, unpack_160 }, { 212, 12, 2, 3, unpack_212 }, { 310, 10, 3, 4, unpack_310 },
    { 311, 10, 3, 4, unpack_311 }, { 508, 8, 1, 0, NULL },        { 516, 16, 1, 0, NULL },
    { 524, 24, 1, 0, NULL },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (packings); i++)
    if (packings[i].format == format)
      return &packings[i];
  return NULL;
}
