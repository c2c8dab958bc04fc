/* Lets fit_boundaries.py compute cues with the engine's own code. */
#include "engine/beats/waves/cues.h"

#include <gmodule.h>

/* `mv` holds `n_leads` rows of `length` samples, and the beat is at `origin_s`. Fills `cues` for every search, with
 * no candidates where one cannot be made. `known` lacks only the centre. */
G_MODULE_EXPORT void dpl_probe_cues (float *mv, int n_leads, int length, double rate_hz, double origin_s,
                                     DplLandmarks *known, DplCues *cues);

void
dpl_probe_cues (float *mv, int n_leads, int length, double rate_hz, double origin_s, DplLandmarks *known,
                DplCues *cues)
{
  const DplBlock block = { { 0, length }, rate_hz, (guint) n_leads, (gsize) length, mv };
  const DplLaneMap map = { (guint) n_leads, { 0, 1, 2, 3, 4, 5, 6, 7 } };
  DplSweep sweep;
  const gboolean filled = dpl_sweep_fill (&sweep, &block, &map, origin_s, DPL_SWEEP_WHOLE);

  if (filled) {
    dpl_sweep_amplify (&sweep, dpl_sweep_find_balance (&sweep));
    known->centre = dpl_cues_find_centre (&sweep);
  }
  for (DplSearch search = 0; search < DPL_N_SEARCHES; search++)
    if (!filled || !dpl_cues_describe (&sweep, search, known, &cues[search]))
      cues[search].n = 0;
}
