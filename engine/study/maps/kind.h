/* What a body-surface map shows. */
#pragma once

#include "engine/vector/cycle.h"

#include <glib-object.h>

typedef enum {
  DPL_MAP_INSTANT, /* mV */
  DPL_MAP_ST,      /* mV, at J + 60 ms */
  DPL_MAP_QRS,     /* this and the rest are time integrals, in mV ms */
  DPL_MAP_ST_T,
  DPL_MAP_QRST,
} DplMapKind;

/* Its nicks are "instant", "st", "qrs", "st-t" and "qrst". */
#define DPL_TYPE_MAP_KIND (dpl_map_kind_get_type ())
GType dpl_map_kind_get_type (void);

static inline gboolean
dpl_map_kind_is_integral (DplMapKind kind)
{
  return kind >= DPL_MAP_QRS;
}

/* The stretch that is integrated, or an instant as a period of no length: `time_s` for DPL_MAP_INSTANT. NaN where
 * the cycle lacks a boundary. */
DplPeriod dpl_map_kind_get_period (DplMapKind kind, const DplCycle *cycle, double time_s);
