/* Vector instructions chosen at run time.
 *
 * A kernel is written once, on vectors of eight floats, and compiled twice: for AVX2, and for whatever the build
 * targets. Neither version fuses or reorders operations, so the two agree to the last bit. */
#pragma once

#include <glib.h>
#include <string.h>

#define DPL_LANES 8

typedef float DplVec __attribute__ ((vector_size (DPL_LANES * sizeof (float))));
typedef gint32 DplVecMask __attribute__ ((vector_size (DPL_LANES * sizeof (float))));

/* For a kernel's body, and all that it calls. */
#define DPL_INLINE static inline __attribute__ ((always_inline))

/* FALSE if the processor has no AVX2, or the environment holds DIPOLE_SIMD=off. */
gboolean dpl_simd_is_wide (void);

/* Defines `static void NAME PARAMETERS`, whose body follows the macro. ARGUMENTS repeats the parameters' names:
 *
 *   DPL_KERNEL (scale, (float *x, gsize n), (x, n)) { ... } */
#ifdef __x86_64__
#define DPL_KERNEL(name, parameters, arguments)                                                                    \
  DPL_INLINE void name##_body parameters;                                                                          \
  __attribute__ ((target ("avx2"))) static void name##_wide parameters { name##_body arguments; }                  \
  static void name parameters                                                                                      \
  {                                                                                                                \
    if (dpl_simd_is_wide ())                                                                                       \
      name##_wide arguments;                                                                                       \
    else                                                                                                           \
      name##_body arguments;                                                                                       \
  }                                                                                                                \
  DPL_INLINE void name##_body parameters
#else
#define DPL_KERNEL(name, parameters, arguments) static void name parameters
#endif

/* `n` rounded up to whole vectors. */
DPL_INLINE gsize
dpl_vec_round_up (gsize n)
{
  return (n + DPL_LANES - 1) / DPL_LANES * DPL_LANES;
}

/* Loads and stores need no alignment. */
DPL_INLINE DplVec
dpl_vec_load (const float *from)
{
  DplVec v;

  memcpy (&v, from, sizeof v);
  return v;
}

DPL_INLINE void
dpl_vec_store (float *to, DplVec v)
{
  memcpy (to, &v, sizeof v);
}

DPL_INLINE DplVec
dpl_vec_splat (float x)
{
  return x - (DplVec){ 0 };
}

DPL_INLINE DplVec
dpl_vec_abs (DplVec v)
{
  return (DplVec) ((DplVecMask) v & G_MAXINT32);
}

/* `a` in the lanes where `mask`, a comparison's result, holds, and `b` in the others. */
DPL_INLINE DplVec
dpl_vec_select (DplVecMask mask, DplVec a, DplVec b)
{
  return (DplVec) ((mask & (DplVecMask) a) | (~mask & (DplVecMask) b));
}

/* These give `b` where either is NaN. */
DPL_INLINE DplVec
dpl_vec_max (DplVec a, DplVec b)
{
  return dpl_vec_select (a > b, a, b);
}

DPL_INLINE DplVec
dpl_vec_min (DplVec a, DplVec b)
{
  return dpl_vec_select (a < b, a, b);
}

DPL_INLINE float
dpl_vec_sum (DplVec v)
{
  v += __builtin_shufflevector (v, v, 4, 5, 6, 7, 0, 1, 2, 3);
  v += __builtin_shufflevector (v, v, 2, 3, 0, 1, 6, 7, 4, 5);
  return v[0] + v[1];
}

/* Whether a comparison holds in any lane. */
DPL_INLINE gboolean
dpl_vec_any (DplVecMask mask)
{
  typedef guint64 Quarters __attribute__ ((vector_size (sizeof mask)));
  const Quarters quarters = (Quarters) (mask | __builtin_shufflevector (mask, mask, 4, 5, 6, 7, 0, 1, 2, 3));

  return (quarters[0] | quarters[1]) != 0;
}

/* The even, and the odd, elements of sixteen, in the order 0 1 4 5 2 3 6 7, in which they are cheapest. */
DPL_INLINE DplVec
dpl_vec_evens_mixed (DplVec first, DplVec second)
{
  return __builtin_shufflevector (first, second, 0, 2, 8, 10, 4, 6, 12, 14);
}

DPL_INLINE DplVec
dpl_vec_odds_mixed (DplVec first, DplVec second)
{
  return __builtin_shufflevector (first, second, 1, 3, 9, 11, 5, 7, 13, 15);
}

/* Puts those in their order. */
DPL_INLINE DplVec
dpl_vec_unmix (DplVec mixed)
{
  typedef double Pairs __attribute__ ((vector_size (sizeof mixed)));

  return (DplVec) __builtin_shufflevector ((Pairs) mixed, (Pairs) mixed, 0, 2, 1, 3);
}

/* Sorts `n` vectors, each lane by itself. */
DPL_INLINE void
dpl_vec_sort (DplVec *values, gsize n)
{
  for (gsize round = 0; round < n; round++) {
    for (gsize i = round % 2; i + 1 < n; i += 2) {
      const DplVec first = values[i], second = values[i + 1];
      const DplVecMask swap = (second < first) & ((DplVecMask) first ^ (DplVecMask) second);

      values[i] = (DplVec) ((DplVecMask) first ^ swap);
      values[i + 1] = (DplVec) ((DplVecMask) second ^ swap);
    }
  }
}

/* With -fno-math-errno this is one instruction. */
DPL_INLINE DplVec
dpl_vec_sqrt (DplVec v)
{
  DplVec root;

  for (gsize lane = 0; lane < DPL_LANES; lane++)
    root[lane] = __builtin_sqrtf (v[lane]);
  return root;
}

/* The natural logarithm of a positive number to within 0.006, from the bits of a float and a parabola. */
DPL_INLINE float
dpl_quick_log (float x)
{
  guint32 bits;

  memcpy (&bits, &x, sizeof bits);

  const float power = (float) (bits >> 23) - 127, rest = (float) (bits & 0x7fffff) * 0x1p-23f;
  return (float) G_LN2 * (power + rest * (1.3466f - 0.3466f * rest));
}
