#include "engine/beats/beat.h"

#include <math.h>

DplBeat
dpl_beat_at (double r_s)
{
  return (DplBeat){ r_s, { NAN, NAN, NAN, NAN, NAN }, DPL_CLASS_N, 0, DPL_GROUP_NONE };
}

double
dpl_beats_get_rr_s (const DplBeat *beats, gsize index)
{
  return index == 0 || (beats[index].flags & DPL_BEAT_AFTER_GAP) ? NAN : beats[index].r_s - beats[index - 1].r_s;
}

gsize
dpl_beats_find_from (const DplBeat *beats, gsize n_beats, double time_s)
{
  gsize low = 0, high = n_beats;

  while (low < high) {
    const gsize middle = low + (high - low) / 2;

    if (beats[middle].r_s < time_s)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

gssize
dpl_beats_find_nearest (const DplBeat *beats, gsize n_beats, double time_s)
{
  const gsize next = dpl_beats_find_from (beats, n_beats, time_s);

  if (next == n_beats || (next > 0 && time_s - beats[next - 1].r_s < beats[next].r_s - time_s))
    return (gssize) next - 1;
  return (gssize) next;
}

const char *
dpl_mark_get_key (DplMark mark)
{
  static const char *const keys[DPL_N_MARKS] = { "p_on", "p_off", "qrs_on", "qrs_off", "t_end" };

  return keys[mark];
}
