#include "engine/study/maps/kind.h"

#define ST_AFTER_J_S 0.06

/* clang-format off */
G_DEFINE_ENUM_TYPE (DplMapKind, dpl_map_kind,
                    G_DEFINE_ENUM_VALUE (DPL_MAP_INSTANT, "instant"),
                    G_DEFINE_ENUM_VALUE (DPL_MAP_ST, "st"),
                    G_DEFINE_ENUM_VALUE (DPL_MAP_QRS, "qrs"),
                    G_DEFINE_ENUM_VALUE (DPL_MAP_ST_T, "st-t"),
                    G_DEFINE_ENUM_VALUE (DPL_MAP_QRST, "qrst"))
/* clang-format on */

DplPeriod
dpl_map_kind_get_period (DplMapKind kind, const DplCycle *cycle, double time_s)
{
  const double onset_s = cycle->marks_s[DPL_MARK_QRS_ON], j_s = cycle->marks_s[DPL_MARK_QRS_OFF];
  const double end_s = cycle->marks_s[DPL_MARK_T_END];
  const DplPeriod periods[] = {
    [DPL_MAP_INSTANT] = { time_s, time_s }, [DPL_MAP_ST] = { j_s + ST_AFTER_J_S, j_s + ST_AFTER_J_S },
    [DPL_MAP_QRS] = { onset_s, j_s },       [DPL_MAP_ST_T] = { j_s, end_s },
    [DPL_MAP_QRST] = { onset_s, end_s },
  };

  return periods[kind];
}
