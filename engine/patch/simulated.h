/* A simulated patient who wears patches and wired electrodes. */
#pragma once

#include "engine/patch/patches.h"
#include "engine/simulation/simulator.h"

/* NAME_x and NAME_y of each patch, which has to be placed; then I, II, and V1-LL to V6-LL, the chest electrodes
 * against the left leg. The simulation's own leads and sites are not used. */
DplRecording *dpl_patches_simulate (const DplSimulation *simulation, const DplPatches *patches, GError **error);
