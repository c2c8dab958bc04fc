/* What solve-torso.c writes and field.c reads. */
#pragma once

#include "engine/leads/field.h"

/* The skin's grid: rows from the torso's bottom to its top, and columns round from the sternum. */
#define DPL_FIELD_ROWS 33
#define DPL_FIELD_COLUMNS 48

/* Dipoles stand on a lattice of three by three by three, this far apart. */
#define DPL_FIELD_LATTICE_CM 3.5
#define DPL_FIELD_NODES 27

extern const float dpl_field_skin[DPL_FIELD_ROWS * DPL_FIELD_COLUMNS][DPL_N_MODES];

/* By node, with X changing fastest, then by the dipole's axis. */
extern const float dpl_field_dipoles[DPL_FIELD_NODES * 3][DPL_N_MODES];
