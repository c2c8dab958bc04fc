#include "engine/formats/wfdb/packing.h"

#include "engine/formats/input.h"

#include <string.h>

/* The middle byte holds the high four bits of both samples. Each unit is fetched as one word, four at a time. */
static void
unpack_212 (const guint8 *bytes, gsize n_units, gint32 *samples)
{
  typedef guint32 Words __attribute__ ((vector_size (16)));
  typedef gint32 Samples __attribute__ ((vector_size (16)));

  for (gsize i = 0; i < n_units; i += 4, bytes += 12) {
    const Words units = { dpl_u32_le (bytes), dpl_u32_le (bytes + 3), dpl_u32_le (bytes + 6),
                          dpl_u32_le (bytes + 9) };
    const Samples first = (Samples) (units << 20) >> 20;
    const Samples second = ((Samples) (units << 16) >> 20 & ~0xff) | (Samples) (units >> 16 & 0xff);
    const Samples pairs[] = { __builtin_shufflevector (first, second, 0, 4, 1, 5),
                              __builtin_shufflevector (first, second, 2, 6, 3, 7) };

    memcpy (samples + 2 * i, pairs, sizeof pairs);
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
    { 8, 32, 1, 1, { 1 } },
    { 16, 16, 1, 2, { 2 } },
    { 24, 24, 1, 3, { 3 } },
    { 32, 32, 1, 4, { 4 } },
    { 61, 16, 1, 2, { 2, .big_endian = TRUE } },
    { 80, 8, 1, 1, { 1, .is_unsigned = TRUE } },
    { 160, 16, 1, 2, { 2, .is_unsigned = TRUE } },
    { 212, 12, 2, 3, .unpack = unpack_212 },
    { 310, 10, 3, 4, .unpack = unpack_310 },
    { 311, 10, 3, 4, .unpack = unpack_311 },
    { 508, 8, 1, 0 },
    { 516, 16, 1, 0 },
    { 524, 24, 1, 0 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (packings); i++)
    if (packings[i].format == format)
      return &packings[i];
  return NULL;
}
