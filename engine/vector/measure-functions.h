/* The functions behind the table of measurements. Each writes its values, or leaves them NaN. */
#pragma once

#include "engine/vector/measures.h"
#include "engine/vector/shape.h"

struct DplMeasureInput {
  const DplCycle *cycle; /* NULL only for dpl_measure_series() */
  DplLeadSet recorded;   /* the leads that are not estimates */
  const DplSeriesSummary *series;
  DplLoopShape shapes[DPL_N_WAVES];
};

typedef void DplMeasureFunc (const DplMeasureInput *input, int argument, double *values);

/* Stands for a wave in the area measurements: the QRS and T together, whose area is the ventricular gradient. */
#define DPL_WAVE_QRST DPL_N_WAVES

#define DPL_BETWEEN(from, to) (DPL_N_MARKS * (from) + (to))
#define DPL_SHAPE_FIELD(wave, field) ((int) ((wave) * sizeof (DplLoopShape) + offsetof (DplLoopShape, field)))

DplMeasureFunc dpl_measure_series;   /* the offset of a field of DplSeriesSummary */
DplMeasureFunc dpl_measure_interval; /* DPL_BETWEEN () */
DplMeasureFunc dpl_measure_qtc;      /* which root of RR */
DplMeasureFunc dpl_measure_t_peak_to_end;
DplMeasureFunc dpl_measure_z_to_onset;
DplMeasureFunc dpl_measure_rest_spread;

/* The argument is a wave. */
DplMeasureFunc dpl_measure_peak;
DplMeasureFunc dpl_measure_peak_size;
DplMeasureFunc dpl_measure_area;
DplMeasureFunc dpl_measure_area_size;
DplMeasureFunc dpl_measure_azimuth;
DplMeasureFunc dpl_measure_elevation;
DplMeasureFunc dpl_measure_frontal_axis;
DplMeasureFunc dpl_measure_normal;
DplMeasureFunc dpl_measure_turn;

DplMeasureFunc dpl_measure_peak_angle;
DplMeasureFunc dpl_measure_area_angle;
DplMeasureFunc dpl_measure_frontal_angle;
DplMeasureFunc dpl_measure_dihedral;
DplMeasureFunc dpl_measure_sai;
DplMeasureFunc dpl_measure_tcrt;
DplMeasureFunc dpl_measure_shape; /* DPL_SHAPE_FIELD () */

/* The argument is milliseconds after the J point. */
DplMeasureFunc dpl_measure_st_vector;
DplMeasureFunc dpl_measure_st_leads;

DplMeasureFunc dpl_measure_eigen_shares;
DplMeasureFunc dpl_measure_eigen_sizes;
DplMeasureFunc dpl_measure_eigen_marker;
