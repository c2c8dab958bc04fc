#include "engine/beats/detection/readable.h"

/* A tile's noise, as a share of its level: clean enough to learn the size of a QRS from; too much to be sure that
 * no beat was missed; and what noise with no heartbeat in it comes to. */
#define CLEAN_NOISE 0.15f
#define DOUBTFUL_NOISE 0.2f
#define ONLY_NOISE 0.3f

/* Under this share of the remembered level, what is noisy or blunt is no QRS. */
#define FADED_LEVEL 0.25f
#define BLUNT 0.7f
#define MEMORY_STEP 0.05f /* a tile */

/* Shorter than these, a lull hides no beat, or is the flat baseline of a coarse converter. */
#define SHORTEST_GAP_CELLS 1
#define SHORTEST_STUCK_CELLS 5

/* An amplifier steps into and out of being stuck. */
#define STEP_S 0.25

/* Noise is judged over this many tiles to each side. */
#define NOISE_REACH 2

/* Beats whose successive intervals differ by less than this share are a rhythm, however they look. */
#define REGULAR 0.08f

/* The longest time without a beat that doubtful noise may be taken to show. */
#define LONGEST_DOUBTFUL_S 2.0

static float
move_towards (float remembered, float seen)
{
  return remembered == 0 ? seen : CLAMP (seen, remembered * (1 - MEMORY_STEP), remembered * (1 + MEMORY_STEP));
}

void
dpl_readable_drop_faded (DplScan *scan)
{
  DplCandidate *candidates = (DplCandidate *) scan->candidates->data;
  float level_mv = 0, sharpness = 0;
  guint next = 0, n_kept = 0;

  for (guint t = 0; t < scan->tiles->len; t++) {
    DplTile *tile = &g_array_index (scan->tiles, DplTile, t);
    const double end_s = t + 1 < scan->tiles->len ? (double) (scan->first_tile + t + 1) * DPL_TILE_S : INFINITY;
    const gboolean clean = tile->noise < CLEAN_NOISE;
    const gboolean faded = tile->level_mv < FADED_LEVEL * level_mv &&
                           (!clean || tile->sharpness < BLUNT * sharpness || tile->level_mv < 0.08f * level_mv);

    for (; next < scan->candidates->len && candidates[next].time_s < end_s; next++)
      if (!faded || candidates[next].height * tile->level_mv > FADED_LEVEL * level_mv)
        candidates[n_kept++] = candidates[next];
    if (faded) {
      tile->noise *= tile->level_mv / level_mv;
    } else if (clean && tile->level_mv > 0) {
      level_mv = move_towards (level_mv, tile->level_mv);
      sharpness = move_towards (sharpness, tile->sharpness);
    }
  }
  g_array_set_size (scan->candidates, n_kept);
}

static void
add_period (GArray *periods, double start_s, double end_s)
{
  g_array_append_vals (periods, &(DplPeriod){ start_s, end_s }, 1);
}

static void
add_lulls (const DplScan *scan, GArray *periods)
{
  const double first_beat_s =
      scan->candidates->len > 0 ? g_array_index (scan->candidates, DplCandidate, 0).time_s : INFINITY;

  for (guint i = 0; i < scan->lulls->len; i++) {
    const DplLull *lull = &g_array_index (scan->lulls, DplLull, i);
    const double start_s = (double) lull->cells.start * DPL_CELL_S, end_s = (double) lull->cells.end * DPL_CELL_S;

    if (lull->state == DPL_CELL_MISSING && dpl_span_length (lull->cells) >= SHORTEST_GAP_CELLS)
      add_period (periods, start_s, end_s);
    else if (dpl_span_length (lull->cells) >= SHORTEST_STUCK_CELLS && !lull->settled &&
             end_s > first_beat_s - STEP_S)
      add_period (periods, start_s - STEP_S, end_s + STEP_S);
  }
}

static gboolean
is_regular (const DplCandidate *beats, gsize n)
{
  double change_s = 0;

  for (gsize i = 2; i < n; i++)
    change_s += fabs (beats[i].time_s - 2 * beats[i - 1].time_s + beats[i - 2].time_s);
  return n >= 5 && change_s < REGULAR * (beats[n - 1].time_s - beats[1].time_s);
}

static void
add_noise (const DplScan *scan, GArray *periods)
{
  const DplTile *tiles = (const DplTile *) scan->tiles->data;
  const DplCandidate *beats = (const DplCandidate *) scan->candidates->data;
  const gint64 n_tiles = scan->tiles->len;
  gsize first = 0, end = 0;

  for (gint64 t = 0; t < n_tiles; t++) {
    const double start_s = (double) (scan->first_tile + t) * DPL_TILE_S, middle_s = start_s + DPL_TILE_S / 2;
    float sum = 0, count = 0;

    if (tiles[t].noise < DOUBTFUL_NOISE)
      continue;
    for (gint64 k = MAX (t - NOISE_REACH, 0); k < MIN (t + NOISE_REACH + 1, n_tiles); k++) {
      sum += MIN (tiles[k].noise, 1.5f * ONLY_NOISE);
      count += tiles[k].noise > 0;
    }
    while (first < scan->candidates->len && beats[first].time_s < start_s - NOISE_REACH * DPL_TILE_S)
      first++;
    while (end < scan->candidates->len && beats[end].time_s < start_s + (NOISE_REACH + 1) * DPL_TILE_S)
      end++;

    gsize after = first;
    while (after < end && beats[after].time_s < middle_s)
      after++;

    const gboolean silent = after == 0 || after == scan->candidates->len
                                ? first == end
                                : beats[after].time_s - beats[after - 1].time_s > LONGEST_DOUBTFUL_S;
    if (silent || (sum > ONLY_NOISE * count && !is_regular (beats + first, end - first)))
      add_period (periods, start_s, (double) (scan->first_tile + t + 1) * DPL_TILE_S);
  }
}

static int
compare_starts (gconstpointer a, gconstpointer b)
{
  const double first_s = ((const DplPeriod *) a)->start_s, second_s = ((const DplPeriod *) b)->start_s;

  return (first_s > second_s) - (first_s < second_s);
}

GArray *
dpl_readable_find_unreadable (const DplScan *scan)
{
  GArray *periods = g_array_new (FALSE, FALSE, sizeof (DplPeriod));
  guint n = 0;

  /* With no beat at all, there is nothing to show that the leads were ever on a patient. */
  if (scan->candidates->len == 0)
    add_period (periods, 0, INFINITY);
  add_lulls (scan, periods);
  add_noise (scan, periods);
  g_array_sort (periods, compare_starts);

  DplPeriod *all = (DplPeriod *) periods->data;
  for (guint i = 0; i < periods->len; i++) {
    if (n > 0 && all[i].start_s <= all[n - 1].end_s + DPL_CELL_S / 2)
      all[n - 1].end_s = MAX (all[n - 1].end_s, all[i].end_s);
    else
      all[n++] = all[i];
  }
  return g_array_set_size (periods, n);
}
