#include "engine/study/beat-columns.h"

#include "engine/base/number.h"

#include <string.h>

#define VECTORS(field) ((guint) offsetof (DplBeatVectors, field))
#define EIGEN(n)                                                                                                   \
  {                                                                                                                \
    "ev" #n "_percent", "%", 4, get_float, VECTORS (eigen.percent[(n) -1])                                         \
  }

static double
get_r (const DplResult *result, gsize beat, guint argument)
{
  return result->beats[beat].r_s;
}

static double
get_mark (const DplResult *result, gsize beat, guint mark)
{
  return result->beats[beat].marks_s[mark];
}

static double
get_rr (const DplResult *result, gsize beat, guint argument)
{
  return dpl_beats_get_rr_s (result->beats, beat);
}

static double
get_group (const DplResult *result, gsize beat, guint argument)
{
  return result->beats[beat].group != DPL_GROUP_NONE ? result->beats[beat].group + 1.0 : NAN;
}

static double
get_flag (const DplResult *result, gsize beat, guint flag)
{
  return (result->beats[beat].flags & flag) != 0;
}

static double
get_double (const DplResult *result, gsize beat, guint offset)
{
  double value;

  memcpy (&value, (const char *) &result->vectors[beat] + offset, sizeof value);
  return value;
}

static double
get_float (const DplResult *result, gsize beat, guint offset)
{
  float value;

  memcpy (&value, (const char *) &result->vectors[beat] + offset, sizeof value);
  return value;
}

/* Scripts rely on this order: add at the end. */
static const DplBeatColumn columns[] = {
  { "r_s", "s", 4, get_r },
  { "p_on_s", "s", 4, get_mark, DPL_MARK_P_ON },
  { "p_off_s", "s", 4, get_mark, DPL_MARK_P_OFF },
  { "rest_s", "s", 4, get_double, VECTORS (rest_s) },
  { "z_s", "s", 4, get_double, VECTORS (z_s) },
  { "qrs_on_s", "s", 4, get_mark, DPL_MARK_QRS_ON },
  { "qrs_off_s", "s", 4, get_mark, DPL_MARK_QRS_OFF },
  { "t_end_s", "s", 4, get_mark, DPL_MARK_T_END },
  EIGEN (1),
  EIGEN (2),
  EIGEN (3),
  EIGEN (4),
  EIGEN (5),
  EIGEN (6),
  EIGEN (7),
  EIGEN (8),
  { "ev_total_mv2", "mV^2", 6, get_float, VECTORS (eigen.total_mv2) },
  { "rr_s", "s", 4, get_rr },
  { "group", "", 0, get_group },
  { "qrst_angle_area_deg", "deg", 1, get_float, VECTORS (qrst_angle_deg) },
  { "st_j60_x_mv", "mV", 4, get_float, VECTORS (st_mv[0]) },
  { "st_j60_y_mv", "mV", 4, get_float, VECTORS (st_mv[1]) },
  { "st_j60_z_mv", "mV", 4, get_float, VECTORS (st_mv[2]) },
  { "zero_x_mv", "mV", 4, get_float, VECTORS (zero_mv[0]) },
  { "zero_y_mv", "mV", 4, get_float, VECTORS (zero_mv[1]) },
  { "zero_z_mv", "mV", 4, get_float, VECTORS (zero_mv[2]) },
  { "rest_spread_mv", "mV", 4, get_float, VECTORS (spread_mv) },
  { "no_rest", "", 0, get_flag, DPL_BEAT_NO_REST },
  { "paced", "", 0, get_flag, DPL_BEAT_PACED },
  { "noisy", "", 0, get_flag, DPL_BEAT_NOISY },
  { "edited", "", 0, get_flag, DPL_BEAT_EDITED },
};

const DplBeatColumn *
dpl_beat_columns_list (guint *n_columns)
{
  *n_columns = G_N_ELEMENTS (columns);
  return columns;
}

void
dpl_beat_columns_append_csv (const DplResult *result, GString *csv)
{
  for (gsize k = 0; k < G_N_ELEMENTS (columns); k++)
    g_string_append_printf (csv, k == 0 ? "%s,class" : ",%s", columns[k].key);
  g_string_append_c (csv, '\n');
  for (gsize beat = 0; beat < result->n_beats; beat++) {
    for (gsize k = 0; k < G_N_ELEMENTS (columns); k++) {
      dpl_append_number (csv, columns[k].get (result, beat, columns[k].argument), columns[k].decimals);
      if (k == 0) {
        g_string_append_c (csv, ',');
        g_string_append_c (csv, (char) result->beats[beat].label);
      }
      g_string_append_c (csv, k + 1 < G_N_ELEMENTS (columns) ? ',' : '\n');
    }
  }
}
