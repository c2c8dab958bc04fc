/* Lifelike ECGs with known truth, from a source that moves inside the torso model. */
#pragma once

#include "engine/beats/beat.h"
#include "engine/recording/recording.h"

typedef struct {
  guint32 seed;
  double duration_s;
  double rate_hz;
  DplLeadSet leads;
  double heart_rate_bpm;
  double rate_variation; /* the SD of RR, as a share of it */
  double ventricular_share, supraventricular_share;
  double noise_mv, wander_mv;
  double mains_mv, mains_hz;
  DplPeriod ischaemia; /* empty for none */
} DplSimulation;

/* Ten quiet seconds of 12 leads at 500 Hz. */
void dpl_simulation_init (DplSimulation *simulation);

/* The demo: a few minutes, with ectopic beats, some noise and an ischaemic episode. */
void dpl_simulation_init_demo (DplSimulation *simulation);

/* A recording marked as simulated, whose samples are made as they are read, so any length is cheap. The same seed
 * gives the same heart at every rate. `truth`, unless NULL, receives the beats (of DplBeat) with their true marks.
 */
DplRecording *dpl_simulate (const DplSimulation *simulation, GArray **truth, GError **error);
