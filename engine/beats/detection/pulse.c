#include "engine/beats/detection/pulse.h"

#include <math.h>

#define LAG_S 0.002
#define CORE_S 0.011f
#define FLANK_S 0.04
#define OVER_FLANKS 2.5f

/* A pulse rises from a level line, which strays by at most this share of its height. An R wave is already rising.
 */
#define MOST_LEAD_IN 0.17f

/* A ripple has this many lobes before the pulse, each about as long as the core and at least this share of the one
 * after it. Hum and muscle noise do not die away, as a ripple has done by three flanks. */
#define N_LOBES 4
#define LEAST_LOBE_SHARE 0.35f
#define LEAST_RIPPLE 0.06f
#define MOST_RIPPLE 0.6f
#define LONGEST_RIPPLE 4.7f /* cores */
#define QUIET_FROM_FLANKS 3
#define OVER_QUIET 1.5f

DplPulseSizes
dpl_pulse_get_sizes (double rate_hz)
{
  DplPulseSizes sizes = { MAX (lround (LAG_S * rate_hz), 1), MAX (lround (CORE_S * rate_hz), 1),
                          lround (FLANK_S * rate_hz) };

  sizes.reach = (QUIET_FROM_FLANKS + 1) * sizes.flank + 2 * (N_LOBES + 1) * sizes.lag + sizes.core;
  return sizes;
}

/* Whether the curvature stays under `most` from `start` to `end`, both included. */
static gboolean
is_calm (const float *start, const float *end, gssize lag, float most)
{
  for (const float *mv = start; mv <= end; mv++)
    if (!(fabsf (dpl_pulse_get_bend (mv, lag)) < most))
      return FALSE;
  return TRUE;
}

static gboolean
is_abrupt (const float *mv, const DplPulseSizes *sizes)
{
  const float foot = mv[-sizes->core - 1];
  float height = 0, lead_in = 0;

  for (gssize i = -sizes->core; i <= sizes->lag; i++)
    height = MAX (height, fabsf (mv[i] - foot));
  for (gssize i = -sizes->flank; i < -sizes->core; i++)
    lead_in = MAX (lead_in, fabsf (mv[i] - foot));
  return lead_in < MOST_LEAD_IN * height;
}

gboolean
dpl_pulse_is_sharp (const float *mv, const DplPulseSizes *sizes)
{
  const float most = fabsf (dpl_pulse_get_bend (mv, sizes->lag)) / OVER_FLANKS;

  return is_calm (mv + sizes->core + 1, mv + sizes->flank, sizes->lag, most) &&
         is_calm (mv - sizes->flank, mv - sizes->core - 1, sizes->lag, most) && is_abrupt (mv, sizes);
}

gboolean
dpl_pulse_rings (const float *mv, const DplPulseSizes *sizes)
{
  const gssize shortest = (sizes->core + 1) / 2, longest = sizes->core + sizes->core / 3;
  const float bend = dpl_pulse_get_bend (mv, sizes->lag), *at = mv;
  float sign = bend > 0 ? 1 : -1, last = fabsf (bend);

  for (int lobe = 0; lobe <= N_LOBES; lobe++, sign = -sign) {
    const float *start = at;
    float height = 0, here;

    for (; start - at <= longest && (here = sign * dpl_pulse_get_bend (at, sizes->lag)) > 0; at--)
      height = MAX (height, here);
    if (start - at > longest || (lobe > 0 && start - at < shortest) || height < LEAST_LOBE_SHARE * last)
      return FALSE;
    last = height;
  }
  if ((float) (mv - at) > LONGEST_RIPPLE * (float) sizes->core)
    return FALSE;

  const gssize near = QUIET_FROM_FLANKS * sizes->flank, far = near + sizes->flank;
  return last > LEAST_RIPPLE * fabsf (bend) && last < MOST_RIPPLE * fabsf (bend) &&
         (is_calm (mv - far, mv - near, sizes->lag, last / OVER_QUIET) ||
          is_calm (mv + near, mv + far, sizes->lag, last / OVER_QUIET));
}
