#include "engine/telemetry/conditioner.h"

#include <math.h>
#include <string.h>

/* Twice the half-height width of a broad QRS, so that ventricular and paced beats survive too. */
#define MEDIAN_S 0.2
#define FLANK_S 0.02    /* about one flank of a QRS, and a whole period of 50 Hz hum */
#define LOWPASS_HZ 11.0 /* the patent's */

void
dpl_conditioner_init (DplConditioner *conditioner, double rate_hz)
{
  g_return_if_fail (rate_hz > 2 * LOWPASS_HZ && rate_hz <= DPL_CONDITIONER_MAX_RATE_HZ);

  /* A second-order Butterworth section, by the bilinear transform. */
  const double warped = tan (G_PI * LOWPASS_HZ / rate_hz), scale = 1 / (1 + G_SQRT2 * warped + warped * warped);
  const guint half = (guint) lround (MEDIAN_S * rate_hz / 2), flank = (guint) MAX (lround (FLANK_S * rate_hz), 1);

  *conditioner = (DplConditioner){
    .flank = flank,
    .delay_s = (half + flank - 0.5) / rate_hz + G_SQRT2 / (2 * G_PI * LOWPASS_HZ),
    .window = 2 * half + 1,
    .feed = warped * warped * scale,
    .back1 = 2 * (warped * warped - 1) * scale,
    .back2 = (1 - G_SQRT2 * warped + warped * warped) * scale,
  };
}

void
dpl_conditioner_restart (DplConditioner *conditioner)
{
  conditioner->primed = FALSE;
  memset (conditioner->sharp, 0, sizeof conditioner->sharp);
  memset (conditioner->state, 0, sizeof conditioner->state);
}

static void
replace_sorted (float *sorted, guint n, float leaving, float entering)
{
  guint at = 0;

  for (guint end = n - 1; at < end;) {
    const guint middle = (at + end) / 2;

    if (sorted[middle] < leaving)
      at = middle + 1;
    else
      end = middle;
  }
  for (; at + 1 < n && sorted[at + 1] < entering; at++)
    sorted[at] = sorted[at + 1];
  for (; at > 0 && sorted[at - 1] > entering; at--)
    sorted[at] = sorted[at - 1];
  sorted[at] = entering;
}

static double
low_pass (DplConditioner *conditioner, double input)
{
  double *state = conditioner->state;
  const double fed = conditioner->feed * input, output = fed + state[0];

  state[0] = 2 * fed - conditioner->back1 * output + state[1];
  state[1] = fed - conditioner->back2 * output;
  return output;
}

double
dpl_conditioner_push (DplConditioner *conditioner, float mv)
{
  const guint window = conditioner->window;

  if (!conditioner->primed) {
    for (guint i = 0; i < window; i++)
      conditioner->recent[i] = conditioner->sorted[i] = mv;
    conditioner->primed = TRUE;
  }
  replace_sorted (conditioner->sorted, window, conditioner->recent[conditioner->oldest], mv);
  conditioner->recent[conditioner->oldest] = mv;
  conditioner->oldest = (conditioner->oldest + 1) % window;

  float *sharp = conditioner->sharp;
  const guint flank = conditioner->flank;
  double rise = 0;

  memmove (sharp + 1, sharp, (2 * flank - 1) * sizeof *sharp);
  sharp[0] = conditioner->recent[(conditioner->oldest + window / 2) % window] - conditioner->sorted[window / 2];
  for (guint i = 0; i < flank; i++)
    rise += sharp[i] - sharp[flank + i];
  return low_pass (conditioner, fabs (rise) / flank);
}
