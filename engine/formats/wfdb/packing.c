#include "engine/formats/wfdb/packing.h"

#include "engine/base/simd.h"
#include "engine/formats/input.h"

#include <string.h>

/* The places of the bytes that make a word of the unit at byte `at`, its last byte twice. */
#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define UNIT(at) at, at + 1, at + 2, at + 2
#else
#define UNIT(at) at + 2, at + 2, at + 1, at
#endif

/* The middle byte of three holds the high four bits of both samples. Eight units at a time are spread over words.
 */
DPL_KERNEL (unpack_212, (const guint8 *bytes, gsize n_units, gint32 *samples), (bytes, n_units, samples))
{
  typedef guint8 Bytes __attribute__ ((vector_size (32)));
  typedef guint32 Words __attribute__ ((vector_size (32)));
  typedef guint32 Half __attribute__ ((vector_size (16)));

  for (gsize i = 0; i < n_units; i += 8, bytes += 24) {
    Half low, high;

    memcpy (&low, bytes, sizeof low);
    memcpy (&high, bytes + 12, sizeof high);

    const Bytes both = (Bytes) __builtin_shufflevector (low, high, 0, 1, 2, 3, 4, 5, 6, 7);
    const Words units = (Words) __builtin_shufflevector (both, both, UNIT (0), UNIT (3), UNIT (6), UNIT (9),
                                                         UNIT (16), UNIT (19), UNIT (22), UNIT (25));
    const DplVecMask first = (DplVecMask) (units << 20) >> 20;
    const DplVecMask second = ((DplVecMask) (units << 16) >> 20 & ~0xff) | (DplVecMask) (units >> 24);

    dpl_vec_store ((float *) samples + 2 * i,
                   (DplVec) __builtin_shufflevector (first, second, 0, 8, 1, 9, 2, 10, 3, 11));
    dpl_vec_store ((float *) samples + 2 * i + DPL_LANES,
                   (DplVec) __builtin_shufflevector (first, second, 4, 12, 5, 13, 6, 14, 7, 15));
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
