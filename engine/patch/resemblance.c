#include "engine/patch/resemblance.h"

#include "engine/base/stats.h"

#include <string.h>

/* A change counts only if every part shows it, so that ectopic beats and artefacts do not. */
#define N_PARTS 4
/* What turning one of three patches by about 25 degrees does. */
#define MOST_CHANGE 0.35

typedef double Square[DPL_MAX_PATCH_CHANNELS][DPL_MAX_PATCH_CHANNELS];

gboolean
dpl_resemblance_measure (const DplBlock *inputs, DplSpan span, Square covariance)
{
  double terms[DPL_MAX_TERMS];
  gint64 n = 0;

  memset (covariance, 0, sizeof (Square));
  for (gint64 i = span.start; i < span.end; i++) {
    if (!dpl_terms_compute (inputs, (gsize) (i - inputs->span.start), FALSE, 0, terms))
      continue;
    n++;
    for (guint a = 0; a < inputs->n_leads; a++)
      for (guint b = 0; b < inputs->n_leads; b++)
        covariance[a][b] += terms[a] * terms[b];
  }
  for (guint a = 0; a < inputs->n_leads; a++)
    for (guint b = 0; b < inputs->n_leads; b++)
      covariance[a][b] /= (double) MAX (n, 1);
  return 2 * n > dpl_span_length (span);
}

/* How far each patch's rows are from what they were, as a share of them. Every patch counts alike whatever its
 * size, and a change of all together, as with the heart rate, does not count. */
static void
measure_changes (const DplCalibration *calibration, Square now, double changes[DPL_MAX_PATCHES])
{
  const guint n = calibration->patches.n;
  double energies[DPL_MAX_PATCHES], ratios[DPL_MAX_PATCHES];

  for (guint p = 0; p < n; p++) {
    energies[p] = calibration->covariance[2 * p][2 * p] + calibration->covariance[2 * p + 1][2 * p + 1];
    ratios[p] = (now[2 * p][2 * p] + now[2 * p + 1][2 * p + 1]) / energies[p];
  }

  const double common = fmax (dpl_median (ratios, n), 1e-9);
  for (guint p = 0; p < n; p++) {
    double change = 0, size = 0;

    for (guint a = 2 * p; a < 2 * p + 2; a++)
      for (guint b = 0; b < 2 * n; b++) {
        const double then = calibration->covariance[a][b];

        change += pow (now[a][b] / common - then, 2) / energies[b / 2];
        size += then * then / energies[b / 2];
      }
    changes[p] = sqrt (change / size);
  }
}

int
dpl_resemblance_find_moved (const DplCalibration *calibration, const DplBlock *inputs)
{
  double least[DPL_MAX_PATCHES], changes[DPL_MAX_PATCHES];
  int moved = -1;

  for (gint64 part = 0; part < N_PARTS; part++) {
    const gint64 length = (gint64) inputs->length / N_PARTS, start = inputs->span.start + part * length;
    Square now;

    if (!dpl_resemblance_measure (inputs, (DplSpan){ start, start + length }, now))
      return -1;
    measure_changes (calibration, now, changes);
    for (guint p = 0; p < calibration->patches.n; p++)
      least[p] = part == 0 ? changes[p] : fmin (least[p], changes[p]);
  }
  for (guint p = 0; p < calibration->patches.n; p++)
    if (least[p] > (moved < 0 ? MOST_CHANGE : least[moved]))
      moved = (int) p;
  return moved;
}
