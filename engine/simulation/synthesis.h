/* Making a simulation's samples. Any sample can be made at any time, and always comes out the same. */
#pragma once

#include "engine/simulation/schedule.h"

typedef struct DplSynthesis DplSynthesis;

/* Its channels are the simulation's leads, in order, and then its sites. Keeps a reference to `strokes`. */
DplSynthesis *dpl_synthesis_new (const DplSimulation *simulation, const DplHeart *heart, GArray *strokes);

/* A DplReadFunc, and the source's destructor. */
gboolean dpl_synthesis_read (gpointer source, const guint *channels, guint n_channels, DplSpan span,
                             float *const *rows, GError **error);
void dpl_synthesis_free (gpointer source);
