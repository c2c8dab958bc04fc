#include "engine/formats/counts.h"

#include "engine/formats/input.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Loops over this many samples, a number known when compiling, become vector instructions. */
#define BATCH 16

/* Whole numbers up to this size, and their differences, are exact in a float. */
#define FLOAT_EXACT (1 << 23)

static gsize
unpack_words (const guint8 *restrict bytes, gsize n, gint32 *restrict counts)
{
  gsize first = 0;

  for (; first + BATCH <= n; first += BATCH) {
    gint16 words[BATCH];

    memcpy (words, bytes + 2 * first, sizeof words);
    for (gsize i = 0; i < BATCH; i++)
      counts[first + i] = GINT16_FROM_LE (words[i]);
  }
  return first;
}

void
dpl_unpack_counts (DplIntegers integers, const guint8 *bytes, gsize n, gint32 *counts)
{
  const guint width = integers.width;
  const guint32 flip = integers.is_unsigned ? (guint32) 1 << (8 * width - 1) : 0;
  const gboolean plain = !integers.big_endian && !integers.is_unsigned;
  gsize i = plain && width == 2 ? unpack_words (bytes, n, counts) : 0;

  for (; plain && width == 3 && i < n; i++)
    counts[i] = dpl_i24_le (bytes + 3 * i);
  for (; i < n; i++) {
    guint32 value = 0;

    for (guint k = 0; k < width; k++)
      value = value << 8 | bytes[i * width + (integers.big_endian ? k : width - 1 - k)];
    counts[i] = dpl_sign_extend (value ^ flip, 8 * width);
  }
}

typedef gint32 Counts __attribute__ ((vector_size (16)));
typedef float Values __attribute__ ((vector_size (16)));

/* Four at a time. A mask of all ones is a NaN. */
static inline __attribute__ ((always_inline)) void
scale_in_fours (DplScale scale, const gint32 *counts, gsize stride, gsize n, float *values)
{
  const float zero = (float) scale.zero, gain = (float) (1 / scale.step);

  for (gsize i = 0; i < n; i += 4, counts += 4 * stride) {
    const Counts four = { counts[0], counts[stride], counts[2 * stride], counts[3 * stride] };
    const Counts result =
        (Counts) ((__builtin_convertvector(four, Values) - zero) / gain) | (four == scale.invalid);

    memcpy (values + i, &result, sizeof result);
  }
}

void
dpl_scale_counts (DplScale scale, const gint32 *counts, gsize stride, gsize n, float *values)
{
  /* Single precision serves unless the zero is too far off for it, or the step too extreme. */
  if (!(fabs (scale.zero) < FLOAT_EXACT && fabs (scale.step) > 1e-20 && fabs (scale.step) < 1e20)) {
    for (gsize i = 0; i < n; i++) {
      const double value = (counts[i * stride] - scale.zero) * scale.step;

      values[i] = counts[i * stride] != scale.invalid && fabs (value) <= FLT_MAX ? (float) value : NAN;
    }
    return;
  }

  const gsize whole = n - n % 4;
  if (stride == 1)
    scale_in_fours (scale, counts, 1, whole, values);
  else if (stride == 2)
    scale_in_fours (scale, counts, 2, whole, values);
  else
    scale_in_fours (scale, counts, stride, whole, values);

  /* The rest go the same way, so that a sample's value does not depend on where a read begins. */
  gint32 rest[4] = { 0 };
  float scaled[4];
  for (gsize i = whole; i < n; i++)
    rest[i - whole] = counts[i * stride];
  scale_in_fours (scale, rest, 1, 4, scaled);
  for (gsize i = whole; i < n; i++)
    values[i] = scaled[i - whole];
}

void
dpl_fill_gap (float *values, gint64 n)
{
  for (gint64 i = 0; i < n; i++)
    values[i] = NAN;
}
