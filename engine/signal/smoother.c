#include "engine/signal/smoother.h"

#include "engine/base/simd.h"
#include "engine/signal/fir.h"

/* Cells to a cycle at the cut-off. With this many, what a cell's mean folds down from an ECG is about 1 uV. */
#define CELLS_PER_CYCLE 60.0
#define FEWEST_CELLS_PER_CYCLE 20.0

/* The share of the filter's reach over which the trend at an edge is fitted. */
#define TREND_SHARE 0.7

static gsize
choose_cell (double cutoff_hz, double rate_hz)
{
  const double cycle = rate_hz / cutoff_hz;

  return cycle < FEWEST_CELLS_PER_CYCLE * DPL_LANES
             ? 1
             : DPL_LANES * (gsize) MAX (round (cycle / CELLS_PER_CYCLE / DPL_LANES), 1);
}

static gsize
count_cells (double reach_s, double rate_hz, gsize cell)
{
  return (gsize) ceil (reach_s * rate_hz / (double) cell);
}

DplSmoother
dpl_smoother_make (double cutoff_hz, double reach_s, double rate_hz)
{
  const gsize cell = choose_cell (cutoff_hz, rate_hz), reach = count_cells (reach_s, rate_hz, cell);

  return (DplSmoother){ cell, reach, dpl_fir_new_lowpass (MIN (cutoff_hz * (double) cell / rate_hz, 0.5), reach) };
}

void
dpl_smoother_clear (DplSmoother *smoother)
{
  g_clear_pointer (&smoother->taps, g_free);
}

gint64
dpl_smoother_get_reach (double cutoff_hz, double reach_s, double rate_hz)
{
  const gsize cell = choose_cell (cutoff_hz, rate_hz);

  return (gint64) ((count_cells (reach_s, rate_hz, cell) + 3) * cell);
}

/* The slope of `n` values, `step` apart, by least squares with weights that fall to the ends. */
static float
fit_slope (const float *values, gssize step, gsize n)
{
  const double middle = (double) (n - 1) / 2;
  double moment = 0, spread = 0;

  for (gsize i = 0; i < n; i++) {
    const double at = (double) i - middle, weight = (double) ((i + 1) * (n - i));

    moment += weight * at * values[(gssize) i * step];
    spread += weight * at * at;
  }
  return n > 1 ? (float) (moment / spread) : 0;
}

/* Continues a stretch of `n` values for `reach` + 1 beyond `edge`, which is its first (`inward` 1) or last (-1).
 * The mirror image keeps the mean of the beats, and the trend carries a drift on. */
static void
extend (float *edge, gssize inward, gsize n, gsize reach)
{
  const gsize n_trend = (gsize) (TREND_SHARE * (double) reach);
  const float slope = n >= n_trend ? fit_slope (edge, inward, n_trend) : 0;

  for (gsize i = 0; i <= reach; i++) {
    const gsize turn = i % (2 * n), mirrored = turn < n ? turn : 2 * n - 1 - turn;

    edge[-inward * (gssize) (i + 1)] = edge[inward * (gssize) mirrored] - slope * (float) (mirrored + i + 1);
  }
}

static float
average_present (const float *mv, gint64 start, gint64 end)
{
  double sum = 0, count = 0;

  for (gint64 i = start; i < end; i++) {
    if (!isnan (mv[i])) {
      sum += mv[i];
      count++;
    }
  }
  return count > 0 ? (float) (sum / count) : NAN;
}

/* The first cell starts at `origin`, which is 0 or less. */
DPL_KERNEL (average_cells, (const float *mv, gint64 length, gint64 origin, gint64 cell, float *means),
            (mv, length, origin, cell, means))
{
  const float share = 1 / (float) cell;

  for (gint64 start = origin; start < length; start += cell) {
    float mean = NAN;

    if (start >= 0 && start + cell <= length) {
      DplVec sum = dpl_vec_load (mv + start);

      for (gint64 i = DPL_LANES; i < cell; i += DPL_LANES)
        sum += dpl_vec_load (mv + start + i);
      mean = dpl_vec_sum (sum) * share;
    }
    *means++ = isnan (mean) ? average_present (mv, MAX (start, 0), MIN (start + cell, length)) : mean;
  }
}

/* Draws lines between `n_nodes` nodes, one cell apart with the first at `origin` - 1/2, and over `part` makes each
 * sample `kept` times itself plus `sign` times the line. A gap stays NaN. */
DPL_KERNEL (add_lines,
            (const float *nodes, gsize n_nodes, gint64 origin, gint64 cell, float kept, float sign, DplSpan part,
             float *mv),
            (nodes, n_nodes, origin, cell, kept, sign, part, mv))
{
  const float share = sign / (float) cell;

  for (gsize node = 0; node + 1 < n_nodes; node++, origin += cell) {
    const float level = sign * nodes[node], slope = (nodes[node + 1] - nodes[node]) * share;
    DplVec at = { 0.5f, 1.5f, 2.5f, 3.5f, 4.5f, 5.5f, 6.5f, 7.5f };

    if (origin >= part.start && origin + cell <= part.end) {
      for (gint64 i = origin; i < origin + cell; i += DPL_LANES, at += DPL_LANES)
        dpl_vec_store (mv + i, kept * dpl_vec_load (mv + i) + (level + slope * at));
    } else {
      for (gint64 i = MAX (origin, part.start); i < MIN (origin + cell, part.end); i++)
        mv[i] = kept * mv[i] + (level + slope * ((float) (i - origin) + 0.5f));
    }
  }
}

void
dpl_smoother_apply (const DplSmoother *smoother, DplSmoothing smoothing, float *mv, DplSpan span)
{
  const gint64 cell = (gint64) smoother->cell, length = dpl_span_length (span);
  const gint64 origin = dpl_floor_divide (span.start, cell) * cell - span.start;
  const gsize n_cells = (gsize) ((length - origin + cell - 1) / cell), margin = smoother->reach + 1;
  g_autofree float *means = cell > 1 ? g_new (float, n_cells + 1) : NULL;
  g_autofree float *extended = g_new (float, n_cells + 2 * margin);
  g_autofree float *smooth = g_new (float, n_cells + 2);
  const float *cells = cell > 1 ? means : mv;
  float *stretch = extended + margin;

  if (cell > 1)
    average_cells (mv, length, origin, cell, means);
  for (gsize first = 0, n = 0; first < n_cells; first += n + 1) {
    n = isnan (cells[first]) ? 0 : dpl_find_gap (cells + first, n_cells - first);
    if (n == 0)
      continue;
    memcpy (stretch, cells + first, n * sizeof (float));
    extend (stretch, 1, n, smoother->reach);
    extend (stretch + n - 1, -1, n, smoother->reach);

    if (cell == 1 && smoothing == DPL_SMOOTH_KEEP) {
      dpl_fir_apply (smoother->taps, smoother->reach, stretch, n, mv + first);
      continue;
    }
    dpl_fir_apply (smoother->taps, smoother->reach, stretch - 1, n + 2, smooth);
    if (cell == 1) {
      for (gsize i = 0; i < n; i++)
        mv[first + i] -= smooth[i + 1];
    } else {
      const gint64 start = origin + (gint64) first * cell;
      const DplSpan part = { MAX (start, 0), MIN (start + (gint64) n * cell, length) };
      const gboolean removing = smoothing == DPL_SMOOTH_REMOVE;

      add_lines (smooth, n + 2, start - cell / 2, cell, removing ? 1 : 0, removing ? -1 : 1, part, mv);
    }
  }
}
