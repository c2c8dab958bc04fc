#include "engine/base/simd.h"

#include <stdatomic.h>

gboolean
dpl_simd_is_wide (void)
{
#ifdef __x86_64__
  enum { UNKNOWN, PORTABLE, WIDE };
  static atomic_int known = UNKNOWN;
  int path = atomic_load_explicit (&known, memory_order_relaxed);

  if (path == UNKNOWN) {
    path = __builtin_cpu_supports ("avx2") && g_strcmp0 (g_getenv ("DIPOLE_SIMD"), "off") != 0 ? WIDE : PORTABLE;
    atomic_store_explicit (&known, path, memory_order_relaxed);
  }
  return path == WIDE;
#else
  return FALSE;
#endif
}
