#include "engine/beats/waves/delineate.h"

#include "engine/beats/waves/boundaries.h"
#include "engine/beats/waves/template.h"

/* The log odds at which a single beat's P wave is believed. */
static const double least_lone_p_odds = 3;

struct DplDelineator {
  DplLaneMap map;
  gboolean has_p_waves; /* in any group; otherwise what looks like one is fibrillation, flutter or noise */
  guint n_templates;
  DplTemplate templates[];
};

DplDelineator *
dpl_delineator_new (const DplMontage *montage, const DplMedianBeat *const *medians, guint n_medians)
{
  DplDelineator *delineator =
      g_aligned_alloc0 (1, sizeof (DplDelineator) + n_medians * sizeof (DplTemplate), G_ALIGNOF (DplDelineator));

  delineator->map = dpl_lane_map_choose (montage);
  for (guint i = 0; i < n_medians; i++) {
    DplTemplate *template = &delineator->templates[delineator->n_templates];

    if (medians[i] != NULL && dpl_template_init (template, medians[i], &delineator->map)) {
      delineator->has_p_waves |= template->p.n > 0;
      delineator->n_templates++;
    }
  }
  delineator->has_p_waves |= delineator->n_templates == 0;
  return delineator;
}

void
dpl_delineator_free (DplDelineator *delineator)
{
  g_aligned_free (delineator);
}

static const DplTemplate *
find_template (const DplDelineator *delineator, gint32 group)
{
  for (guint i = 0; i < delineator->n_templates; i++)
    if (delineator->templates[i].group == group)
      return &delineator->templates[i];
  return NULL;
}

/* The marks are times from the beat's R, and start absent. */
static void
delineate_beat (const DplDelineator *delineator, const DplBlock *inputs, const DplBeat *beat, double rr_before_s,
                double rr_after_s, double marks_s[DPL_N_MARKS])
{
  const DplTemplate *template = find_template (delineator, beat->group);
  gboolean needs_qrst = TRUE, needs_p = delineator->has_p_waves && beat->label != DPL_CLASS_V;
  DplSweep sweep;

  if (template != NULL) {
    if (!dpl_sweep_fill (&sweep, inputs, &delineator->map, beat->r_s,
                         dpl_template_get_reach (template, rr_before_s)))
      return;
    needs_qrst = !dpl_template_find_qrst (template, &sweep, rr_before_s, rr_after_s, marks_s);
    if (!needs_qrst && needs_p)
      needs_p = !dpl_template_find_p (template, &sweep, marks_s);
  }
  if (needs_qrst || needs_p) {
    if (!dpl_sweep_fill (&sweep, inputs, &delineator->map, beat->r_s, DPL_SWEEP_WHOLE))
      return;
    dpl_sweep_amplify (&sweep, dpl_sweep_find_balance (&sweep));

    DplLandmarks known = dpl_boundaries_begin (&sweep, rr_before_s, rr_after_s);
    if (needs_qrst)
      dpl_boundaries_find_qrst (&sweep, &known, marks_s);
    if (needs_p)
      dpl_boundaries_find_p (&sweep, &known, least_lone_p_odds, marks_s);
  }
  dpl_boundaries_tidy (&sweep, marks_s);
}

void
dpl_delineate (const DplDelineator *delineator, const DplBlock *inputs, const DplBeat *beats, gsize n_beats,
               gsize first, gsize last, double (*marks_s)[DPL_N_MARKS])
{
  g_return_if_fail (first <= last && last <= n_beats);

  for (gsize i = first; i < last; i++) {
    double found_s[DPL_N_MARKS] = { NAN, NAN, NAN, NAN, NAN };

    delineate_beat (delineator, inputs, &beats[i], dpl_beats_get_rr_s (beats, i),
                    i + 1 < n_beats ? dpl_beats_get_rr_s (beats, i + 1) : NAN, found_s);
    for (DplMark mark = 0; mark < DPL_N_MARKS; mark++)
      marks_s[i - first][mark] = beats[i].r_s + found_s[mark];
  }
}
