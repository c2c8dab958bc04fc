/* Every measurement, as one table. JSON, CSV, HDF5, the side panel and the report all follow from it. */
#pragma once

#include "engine/vector/cycle.h"

#define DPL_MEASURE_MAX_VALUES 12

typedef enum {
  DPL_SECTION_MAIN, /* heart rate, PR, QRS, QT, QTc, the spatial QRS-T angle, the eigenvalue marker */
  DPL_SECTION_INTERVALS,
  DPL_SECTION_ANGLES,
  DPL_SECTION_VECTORS,
  DPL_SECTION_SHAPE,
  DPL_SECTION_ST,
  DPL_SECTION_EIGENVALUES,
  DPL_SECTION_VARIABILITY,
  DPL_N_SECTIONS,
} DplSection;

typedef enum {
  DPL_VALUES_ONE,
  DPL_VALUES_XYZ,
  DPL_VALUES_PLANES, /* frontal, horizontal, sagittal */
  DPL_VALUES_EIGEN,  /* 1 to 8 */
  DPL_VALUES_LEADS,  /* the standard 12 */
} DplValuesKind;

typedef struct DplMeasureInput DplMeasureInput;

typedef struct {
  const char *key;   /* ends in its unit: "qrs_ms" */
  const char *label; /* label, unit and definition are to be passed through _(); the unit may be NULL */
  const char *unit;
  const char *definition; /* a sentence or two */
  DplSection section;
  DplValuesKind kind;
  guint decimals; /* to show */
  void (*measure) (const DplMeasureInput *input, int argument, double *values);
  int argument;
} DplMeasure;

/* What the beats as a series add to the median beat. NaN where absent. */
typedef struct {
  double heart_rate_bpm;
  double rr_ms;
  double sdnn_ms, rmssd_ms;
  double r_scatter_deg, t_scatter_deg;
  double marker_sd_percent, marker_slope_percent_min;
} DplSeriesSummary;

/* The values of every row of the table. */
typedef struct DplMeasurements DplMeasurements;

const DplMeasure *dpl_measures_list (guint *n_measures);
const DplMeasure *dpl_measures_find (const char *key);
guint dpl_measure_count_values (const DplMeasure *measure);

/* The name of one of a measure's values, untranslated: "x", "frontal", "1", "V2". NULL for DPL_VALUES_ONE. */
const char *dpl_measure_get_value_name (const DplMeasure *measure, guint index);

/* Translated. */
const char *dpl_section_get_label (DplSection section);

/* `cycle` may be NULL, which leaves its measurements absent. */
DplMeasurements *dpl_measurements_new (const DplMontage *montage, const DplCycle *cycle,
                                       const DplSeriesSummary *series);
void dpl_measurements_free (DplMeasurements *measurements);

/* dpl_measure_count_values() of them, NaN where absent. */
const double *dpl_measurements_get_values (const DplMeasurements *measurements, const DplMeasure *measure);

/* The first value of the measure with this key. */
double dpl_measurements_get (const DplMeasurements *measurements, const char *key);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplMeasurements, dpl_measurements_free)
