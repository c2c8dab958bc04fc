/* Swapped arm electrodes turn lead I over, and leave aVF and the chest leads as they were. */
#pragma once

#include "engine/beats/waves/median.h"

/* FALSE also if the montage has too few recorded leads to tell. Unless the beats were `conducted` from the atria,
 * their QRS and T may point anywhere, and only the P wave counts. */
gboolean dpl_arms_look_swapped (const DplMontage *montage, const DplMedianBeat *median, gboolean conducted);
