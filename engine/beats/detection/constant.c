#include "engine/beats/detection/constant.h"

#include "engine/beats/detection/envelope.h"

#include <math.h>
#include <string.h>

/* A generator gives at least so many pulses in a row, brief, alike and evenly spaced. They are far taller than the
 * flicker of a dead lead's last bit. */
#define TRAIN 3
#define LONGEST_PULSE_CELLS 3
#define LONGEST_INTERVAL_CELLS 19
#define LEAST_PULSE_MV 0.05f
#define ALIKE 0.3f

/* The cells on each side of a train that count as its line. */
#define MARGIN_CELLS 3

typedef struct {
  gsize start, end; /* cells */
  float height_mv;  /* 0 for an excursion that is no pulse */
} Excursion;

static gboolean
is_constant (const float *mv)
{
  gsize same = 1;

  if (mv[0] != mv[DPL_CELL_SAMPLES - 1])
    return FALSE;
  while (same < DPL_CELL_SAMPLES && mv[same] == mv[0])
    same++;
  return same == DPL_CELL_SAMPLES;
}

/* From a constant cell to the next, which has to hold the same value. */
static Excursion
measure_excursion (const float *mv, gsize start, gsize end)
{
  const float line_mv = mv[end * DPL_CELL_SAMPLES];
  Excursion excursion = { start, end };

  if (end - start > LONGEST_PULSE_CELLS || (start > 0 && mv[start * DPL_CELL_SAMPLES - 1] != line_mv))
    return excursion;
  for (gsize i = start * DPL_CELL_SAMPLES; i < end * DPL_CELL_SAMPLES; i++)
    excursion.height_mv = fmaxf (excursion.height_mv, fabsf (mv[i] - line_mv));
  return excursion;
}

static gboolean
is_train (const Excursion last[TRAIN])
{
  const float usual = (float) (last[1].start - last[0].start);

  for (gsize i = 0; i < TRAIN; i++) {
    const float interval = i > 0 ? (float) (last[i].start - last[i - 1].start) : usual;

    if (last[i].height_mv < LEAST_PULSE_MV ||
        fabsf (last[i].height_mv - last[0].height_mv) > ALIKE * last[0].height_mv ||
        interval > LONGEST_INTERVAL_CELLS || fabsf (interval - usual) > 1 + ALIKE * usual)
      return FALSE;
  }
  return TRUE;
}

void
dpl_constant_mark (const float *mv, gsize n_cells, guint8 *states)
{
  Excursion last[TRAIN] = { { 0 } };
  gsize start = 0, line_until = 0;

  for (gsize cell = 0; cell < n_cells; cell++) {
    if (!is_constant (mv + cell * DPL_CELL_SAMPLES))
      continue;
    if (cell > start) {
      memmove (last, last + 1, (TRAIN - 1) * sizeof *last);
      last[TRAIN - 1] = measure_excursion (mv, start, cell);
      if (is_train (last)) {
        for (gsize i = last[0].start - MIN (last[0].start, MARGIN_CELLS); i < cell; i++)
          states[i] = states[i] == DPL_CELL_CONSTANT ? DPL_CELL_LIVE : states[i];
        line_until = cell + MARGIN_CELLS;
      }
    }
    start = cell + 1;
    if (cell >= line_until)
      states[cell] = MAX (states[cell], DPL_CELL_CONSTANT);
  }
}
