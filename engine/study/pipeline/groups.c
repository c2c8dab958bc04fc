#include "engine/study/pipeline/groups.h"

#include "engine/base/error.h"

#include <string.h>

#define MOST_GUIDES 8
/* Fewer beats average away too little noise to guide one another. */
#define LEAST_GUIDE_BEATS 3
/* In bigeminy, and in a run of ventricular beats, the conducted beats are still the ones to measure. */
#define CONDUCTED_SHARE 0.25

static const char labels[] = "NSVFQ";

typedef struct {
  guint by_label[sizeof labels - 1];
} Tally;

GArray *
dpl_groups_count (const DplBeat *beats, gsize n_beats)
{
  GArray *groups = g_array_new (FALSE, TRUE, sizeof (DplGroup));
  g_autoptr (GArray) tallies = g_array_new (FALSE, TRUE, sizeof (Tally));

  for (gsize i = 0; i < n_beats; i++) {
    if (beats[i].group < 0)
      continue;
    if ((guint) beats[i].group >= groups->len) {
      g_array_set_size (groups, (guint) beats[i].group + 1);
      g_array_set_size (tallies, groups->len);
    }
    g_array_index (groups, DplGroup, beats[i].group).n_beats++;
    g_array_index (tallies, Tally, beats[i].group).by_label[strchr (labels, (int) beats[i].label) - labels]++;
  }
  for (guint group = 0; group < groups->len; group++) {
    const guint *counts = g_array_index (tallies, Tally, group).by_label;
    gsize commonest = 0;

    for (gsize k = 1; k < sizeof labels - 1; k++)
      if (counts[k] > counts[commonest])
        commonest = k;
    g_array_index (groups, DplGroup, group).label = (DplBeatClass) labels[commonest];
    g_array_index (groups, DplGroup, group).example_s = NAN;
    g_array_index (tallies, Tally, group).by_label[0] = (counts[commonest] + 1) / 2;
  }
  /* The example is the middle one of those with the commonest label. */
  for (gsize i = 0; i < n_beats; i++) {
    DplGroup *group = beats[i].group >= 0 ? &g_array_index (groups, DplGroup, beats[i].group) : NULL;

    if (group != NULL && beats[i].label == group->label &&
        --g_array_index (tallies, Tally, beats[i].group).by_label[0] == 0)
      group->example_s = beats[i].r_s;
  }
  return groups;
}

gint32
dpl_groups_find_dominant (const GArray *groups)
{
  gint32 dominant = DPL_GROUP_NONE;
  double greatest = 0;

  for (guint i = 0; i < groups->len; i++) {
    const DplGroup *group = &g_array_index (groups, DplGroup, i);
    const double weight = group->n_beats * (group->label == DPL_CLASS_V ? CONDUCTED_SHARE : 1);

    if (weight > greatest) {
      greatest = weight;
      dominant = (gint32) i;
    }
  }
  return dominant;
}

gboolean
dpl_groups_make_median (const DplSource *source, const DplBeat *beats, gsize n_beats, const GArray *groups,
                        gint32 group, const DplJob *job, DplMedianBeat **median, GError **error)
{
  g_autofree DplBeat *chosen = g_memdup2 (beats, n_beats * sizeof (DplBeat));
  g_autoptr (GError) failure = NULL;

  for (gsize i = 0; i < n_beats; i++)
    if (chosen[i].group == group && chosen[i].label != g_array_index (groups, DplGroup, group).label)
      chosen[i].group = DPL_GROUP_NONE;
  *median = dpl_median_beat_new (source, chosen, n_beats, group, job, &failure);
  if (*median != NULL || g_error_matches (failure, DPL_ERROR, DPL_ERROR_TOO_LITTLE))
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

DplGuide *
dpl_guide_new (const DplSource *source, const GArray *detected, const DplJob *job, GError **error)
{
  const DplBeat *beats = (const DplBeat *) detected->data;
  g_autoptr (GArray) groups = dpl_groups_count (beats, detected->len);
  g_autoptr (DplGuide) guide = g_atomic_rc_box_new0 (DplGuide);
  const gint32 dominant = dpl_groups_find_dominant (groups);

  guide->medians = g_ptr_array_new_with_free_func ((GDestroyNotify) dpl_median_beat_free);
  for (gint32 group = 0; group < (gint32) groups->len; group++) {
    const DplJob stage = dpl_job_stage (job, MIN (group, MOST_GUIDES) / (MOST_GUIDES + 1.0),
                                        (MIN (group, MOST_GUIDES) + 1) / (MOST_GUIDES + 1.0));
    DplMedianBeat *median = NULL;

    if (group != dominant &&
        (group >= MOST_GUIDES || g_array_index (groups, DplGroup, group).n_beats < LEAST_GUIDE_BEATS))
      continue;
    if (!dpl_groups_make_median (source, beats, detected->len, groups, group, &stage, &median, error))
      return NULL;
    if (median != NULL)
      g_ptr_array_add (guide->medians, median);
  }
  guide->delineator = dpl_delineator_new (source->montage, (const DplMedianBeat *const *) guide->medians->pdata,
                                          guide->medians->len);
  return g_steal_pointer (&guide);
}

DplGuide *
dpl_guide_ref (DplGuide *guide)
{
  return g_atomic_rc_box_acquire (guide);
}

static void
clear_guide (gpointer data)
{
  DplGuide *guide = data;

  g_ptr_array_unref (guide->medians);
  g_clear_pointer (&guide->delineator, dpl_delineator_free);
}

void
dpl_guide_unref (DplGuide *guide)
{
  g_atomic_rc_box_release_full (guide, clear_guide);
}

const DplMedianBeat *
dpl_guide_find_median (const DplGuide *guide, gint32 group)
{
  for (guint i = 0; i < guide->medians->len; i++)
    if (((const DplMedianBeat *) guide->medians->pdata[i])->group == group)
      return guide->medians->pdata[i];
  return NULL;
}
