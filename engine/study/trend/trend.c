#include "engine/study/trend/trend.h"

#include "engine/study/trend/series.h"

/* Each series has a pyramid, whose every node sums up this many of the level below. */
#define FAN 8
#define MAX_LEVELS 12

typedef struct {
  float lowest, highest, sum;
  guint32 count;
} Node;

#define EMPTY_NODE ((Node){ INFINITY, -INFINITY, 0, 0 })

struct DplTrend {
  DplResult *result;
  float *values;
  Node *nodes;
  gsize n_nodes;            /* of one series */
  gsize starts[MAX_LEVELS]; /* of each level above the values, among those nodes */
};

/* Level 0 is the values themselves. */
static inline void
add_node (Node *total, const DplTrend *trend, DplSeries series, guint level, gsize index)
{
  Node node;

  if (level > 0) {
    node = trend->nodes[series * trend->n_nodes + trend->starts[level] + index];
  } else {
    const float value = trend->values[series * trend->result->n_beats + index];

    if (!isfinite (value))
      return;
    node = (Node){ value, value, value, 1 };
  }
  total->lowest = MIN (total->lowest, node.lowest);
  total->highest = MAX (total->highest, node.highest);
  total->sum += node.sum;
  total->count += node.count;
}

static void
build_pyramid (DplTrend *trend, DplSeries series)
{
  guint level = 1;

  for (gsize n = trend->result->n_beats / FAN; n > 0; n /= FAN, level++)
    for (gsize i = 0; i < n; i++) {
      Node total = EMPTY_NODE;

      for (gsize k = 0; k < FAN; k++)
        add_node (&total, trend, series, level - 1, i * FAN + k);
      trend->nodes[series * trend->n_nodes + trend->starts[level] + i] = total;
    }
}

DplTrend *
dpl_trend_new (DplResult *result)
{
  g_return_val_if_fail (result != NULL, NULL);

  DplTrend *trend = g_new0 (DplTrend, 1);
  guint level = 1;

  trend->result = dpl_result_ref (result);
  trend->values = g_new (float, DPL_N_SERIES *MAX (result->n_beats, 1));
  dpl_series_calculate (result, trend->values);
  for (gsize n = result->n_beats / FAN; n > 0; n /= FAN, level++) {
    trend->starts[level] = trend->n_nodes;
    trend->n_nodes += n;
  }
  trend->nodes = g_new (Node, DPL_N_SERIES * trend->n_nodes);
  for (DplSeries series = 0; series < DPL_N_SERIES; series++)
    build_pyramid (trend, series);
  return trend;
}

void
dpl_trend_free (DplTrend *trend)
{
  dpl_result_unref (trend->result);
  g_free (trend->values);
  g_free (trend->nodes);
  g_free (trend);
}

const DplResult *
dpl_trend_get_result (const DplTrend *trend)
{
  return trend->result;
}

const float *
dpl_trend_get_values (const DplTrend *trend, DplSeries series)
{
  g_return_val_if_fail (series < DPL_N_SERIES, NULL);
  return trend->values + series * trend->result->n_beats;
}

DplTrendRange
dpl_trend_get_range (const DplTrend *trend, DplSeries series, gsize first, gsize end)
{
  Node total = EMPTY_NODE;

  end = MIN (end, trend->result->n_beats);
  for (guint level = 0; first < end; level++, first /= FAN, end /= FAN) {
    for (; first < end && first % FAN != 0; first++)
      add_node (&total, trend, series, level, first);
    for (; first < end && end % FAN != 0; end--)
      add_node (&total, trend, series, level, end - 1);
  }
  if (total.count == 0)
    return (DplTrendRange){ NAN, NAN, NAN, 0 };
  return (DplTrendRange){ total.lowest, total.highest, (double) total.sum / total.count, total.count };
}
