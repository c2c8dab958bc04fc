#include "engine/signal/hum.h"

#include "engine/base/simd.h"
#include "engine/base/stats.h"
#include "engine/signal/fir.h"

#define CELL_S 0.1

/* Cells to each side. Hum that is 0.1 Hz off its nominal frequency, more than a grid strays, still loses 97 %. */
#define REACH 10

/* One frequency, over the cells of one block. Cells lie on a grid tied to the recording's sample numbers. */
typedef struct {
  gint64 cell, length;
  gint64 origin; /* of the first cell in the block: 0 or less */
  gsize n_cells;
  float *cosine, *sine;           /* through a cell */
  float *turn_cosine, *turn_sine; /* the phase at each cell's start */
  float window[2 * REACH + 1];
  float *sums[3];   /* by cell, with a margin: in phase, in quadrature, and the number of samples */
  float *smooth[3]; /* the same, under the window */
  float *memory;
} Tone;

static gint64
choose_cell (double rate_hz)
{
  return (gint64) dpl_vec_round_up ((gsize) ceil (CELL_S * rate_hz));
}

gboolean
dpl_hum_fits (double frequency_hz, double rate_hz)
{
  static const double clearance_hz = 1; /* from the Nyquist frequency, where a tone meets its own image */

  return frequency_hz > 0 && frequency_hz < rate_hz / 2 - clearance_hz;
}

gint64
dpl_hum_get_reach (double rate_hz)
{
  return (REACH + 1) * choose_cell (rate_hz);
}

static void
tone_init (Tone *tone, const DplBlock *block, double frequency_hz)
{
  const gint64 cell = choose_cell (block->rate_hz), first = dpl_floor_divide (block->span.start, cell);
  const double cycles = frequency_hz / block->rate_hz;

  *tone = (Tone){ cell, (gint64) block->length, first * cell - block->span.start };
  tone->n_cells = (gsize) ((tone->length - tone->origin + cell - 1) / cell);

  const gsize row = tone->n_cells + 2 * REACH;
  tone->cosine = tone->memory = g_new0 (float, 2 * (gsize) cell + 8 * row);
  tone->sine = tone->cosine + cell;
  tone->turn_cosine = tone->sine + cell;
  tone->turn_sine = tone->turn_cosine + row;
  for (gsize i = 0; i < 3; i++) {
    tone->sums[i] = tone->turn_sine + (2 * i + 1) * row + REACH;
    tone->smooth[i] = tone->turn_sine + (2 * i + 2) * row;
  }
  for (gint64 i = 0; i < cell; i++)
    sincosf ((float) (2 * G_PI * cycles * (double) i), &tone->sine[i], &tone->cosine[i]);
  for (gsize i = 0; i < tone->n_cells; i++) {
    const double turns = cycles * (double) ((first + (gint64) i) * cell);

    sincosf ((float) (2 * G_PI * (turns - floor (turns))), &tone->turn_sine[i], &tone->turn_cosine[i]);
  }
  for (int i = -REACH; i <= REACH; i++)
    tone->window[REACH + i] = 1 + cosf ((float) G_PI * (float) i / (REACH + 1));
}

/* Fills `sums`. A cell that is not whole counts for nothing. */
DPL_KERNEL (demodulate, (const Tone *tone, const float *mv), (tone, mv))
{
  const gint64 cell = tone->cell;

  for (gsize c = 0; c < tone->n_cells; c++) {
    const gint64 start = tone->origin + (gint64) c * cell;
    float along = NAN, across = NAN;

    if (start >= 0 && start + cell <= tone->length) {
      DplVec level = { 0 }, by_cosine = { 0 }, by_sine = { 0 };

      for (gint64 i = 0; i < cell; i += DPL_LANES)
        level += dpl_vec_load (mv + start + i);
      level = dpl_vec_splat (dpl_vec_sum (level) / (float) cell);
      for (gint64 i = 0; i < cell; i += DPL_LANES) {
        const DplVec centred = dpl_vec_load (mv + start + i) - level;

        by_cosine += centred * dpl_vec_load (tone->cosine + i);
        by_sine += centred * dpl_vec_load (tone->sine + i);
      }
      along = dpl_vec_sum (by_cosine);
      across = dpl_vec_sum (by_sine);
    }

    const gboolean whole = !isnan (along);
    tone->sums[0][c] = whole ? along * tone->turn_cosine[c] - across * tone->turn_sine[c] : 0;
    tone->sums[1][c] = whole ? along * tone->turn_sine[c] + across * tone->turn_cosine[c] : 0;
    tone->sums[2][c] = whole ? (float) cell : 0;
  }
}

static void
tone_follow (const Tone *tone, const float *mv)
{
  demodulate (tone, mv);
  for (gsize i = 0; i < 3; i++)
    dpl_fir_apply (tone->window, REACH, tone->sums[i], tone->n_cells, tone->smooth[i]);
}

/* What turns a cell's smoothed sums into an amplitude; 0 where there is too little signal to tell hum from a QRS.
 */
DPL_INLINE float
get_scale (const Tone *tone, gsize cell)
{
  static const float least_weight = REACH / 2.0f; /* of the window's 2 * REACH + 2 */

  return tone->smooth[2][cell] >= least_weight * (float) tone->cell ? 2 / tone->smooth[2][cell] : 0;
}

DPL_KERNEL (subtract, (const Tone *tone, float *mv), (tone, mv))
{
  const gint64 cell = tone->cell;

  for (gsize c = 0; c < tone->n_cells; c++) {
    const gint64 start = tone->origin + (gint64) c * cell;
    const float scale = get_scale (tone, c), x = scale * tone->smooth[0][c], y = scale * tone->smooth[1][c];
    const float along = x * tone->turn_cosine[c] + y * tone->turn_sine[c];
    const float across = y * tone->turn_cosine[c] - x * tone->turn_sine[c];

    if (start >= 0 && start + cell <= tone->length) {
      for (gint64 i = 0; i < cell; i += DPL_LANES)
        dpl_vec_store (mv + start + i, dpl_vec_load (mv + start + i) - (along * dpl_vec_load (tone->cosine + i) +
                                                                        across * dpl_vec_load (tone->sine + i)));
    } else {
      for (gint64 i = MAX (-start, 0); i < MIN (cell, tone->length - start); i++)
        mv[start + i] -= along * tone->cosine[i] + across * tone->sine[i];
    }
  }
}

void
dpl_hum_remove (DplBlock *block, double frequency_hz)
{
  Tone tone;

  g_return_if_fail (dpl_hum_fits (frequency_hz, block->rate_hz));

  tone_init (&tone, block, frequency_hz);
  for (guint lead = 0; lead < block->n_leads; lead++) {
    tone_follow (&tone, dpl_block_lead (block, lead));
    subtract (&tone, dpl_block_lead (block, lead));
  }
  g_free (tone.memory);
}

void
dpl_hum_measure (const DplBlock *block, double frequency_hz, double *amplitudes_mv)
{
  Tone tone;

  g_return_if_fail (dpl_hum_fits (frequency_hz, block->rate_hz));

  tone_init (&tone, block, frequency_hz);
  g_autofree double *amplitudes = g_new (double, tone.n_cells + 1);
  for (guint lead = 0; lead < block->n_leads; lead++) {
    gsize n = 0;

    tone_follow (&tone, dpl_block_lead (block, lead));
    for (gsize c = 0; c < tone.n_cells; c += REACH / 2)
      if (get_scale (&tone, c) > 0)
        amplitudes[n++] = get_scale (&tone, c) * hypotf (tone.smooth[0][c], tone.smooth[1][c]);
    amplitudes_mv[lead] = dpl_median (amplitudes, n);
  }
  g_free (tone.memory);
}
