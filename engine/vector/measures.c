#include "engine/vector/measures.h"

#include "engine/base/i18n.h"
#include "engine/vector/measure-functions.h"

struct DplMeasurements {
  const DplMeasure *table;
  double values[][DPL_MEASURE_MAX_VALUES];
};

const DplMeasure *
dpl_measures_find (const char *key)
{
  guint n;
  const DplMeasure *table = dpl_measures_list (&n);

  for (guint i = 0; i < n; i++)
    if (g_str_equal (table[i].key, key))
      return &table[i];
  return NULL;
}

guint
dpl_measure_count_values (const DplMeasure *measure)
{
  static const guint counts[] = { 1, 3, 3, DPL_N_EIGENVALUES, DPL_LEAD_V6 + 1 };

  return counts[measure->kind];
}

const char *
dpl_measure_get_value_name (const DplMeasure *measure, guint index)
{
  static const char *const names[][DPL_N_EIGENVALUES] = {
    [DPL_VALUES_XYZ] = { "x", "y", "z" },
    [DPL_VALUES_PLANES] = { N_ ("frontal"), N_ ("horizontal"), N_ ("sagittal") },
    [DPL_VALUES_EIGEN] = { "1", "2", "3", "4", "5", "6", "7", "8" },
  };

  g_return_val_if_fail (index < dpl_measure_count_values (measure), NULL);
  return measure->kind == DPL_VALUES_LEADS ? dpl_lead_get_name ((DplLead) index) : names[measure->kind][index];
}

const char *
dpl_section_get_label (DplSection section)
{
  static const char *const labels[DPL_N_SECTIONS] = { N_ ("Summary"),     N_ ("Intervals"),  N_ ("Axes and angles"),
                                                      N_ ("Vectors"),     N_ ("Loop shape"), N_ ("ST segment"),
                                                      N_ ("Eigenvalues"), N_ ("Variability") };

  return _ (labels[section]);
}

DplMeasurements *
dpl_measurements_new (const DplMontage *montage, const DplCycle *cycle, const DplSeriesSummary *series)
{
  guint n;
  const DplMeasure *table = dpl_measures_list (&n);
  DplMeasurements *measurements = g_malloc (sizeof (DplMeasurements) + n * sizeof measurements->values[0]);
  DplMeasureInput input = { .cycle = cycle, .series = series };

  for (DplLead lead = 0; lead < DPL_N_LEADS; lead++)
    if (montage->traces[lead].present && montage->traces[lead].origin != DPL_ORIGIN_ESTIMATED)
      input.recorded |= DPL_LEAD_BIT (lead);
  for (DplWave wave = 0; cycle != NULL && wave < DPL_N_WAVES; wave++)
    input.shapes[wave] = dpl_loop_shape_measure (cycle, wave);

  measurements->table = table;
  for (guint i = 0; i < n; i++) {
    for (guint k = 0; k < DPL_MEASURE_MAX_VALUES; k++)
      measurements->values[i][k] = NAN;
    if (cycle != NULL || table[i].measure == dpl_measure_series)
      table[i].measure (&input, table[i].argument, measurements->values[i]);
  }
  return measurements;
}

void
dpl_measurements_free (DplMeasurements *measurements)
{
  g_free (measurements);
}

const double *
dpl_measurements_get_values (const DplMeasurements *measurements, const DplMeasure *measure)
{
  return measurements->values[measure - measurements->table];
}

double
dpl_measurements_get (const DplMeasurements *measurements, const char *key)
{
  const DplMeasure *measure = dpl_measures_find (key);

  g_return_val_if_fail (measure != NULL, NAN);
  return dpl_measurements_get_values (measurements, measure)[0];
}
