/* What is true of a simulation, as beats and as annotations. */
#pragma once

#include "engine/simulation/schedule.h"

/* Of DplBeat. Conducted beats are group 0, and ventricular ones group 1. */
GArray *dpl_truth_list_beats (const GArray *strokes, const DplHeart *heart);

void dpl_truth_annotate (DplRecording *recording, const DplSimulation *simulation, const GArray *strokes,
                         const DplHeart *heart);
