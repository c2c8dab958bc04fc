#include "engine/training/segments.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/beats/detection/classify.h"
#include "engine/beats/waves/median.h"
#include "engine/leads/derived.h"

/* Rarer shapes take the commonest one's boundaries. */
#define N_GROUPS 4
#define FADE_S 0.02

static const DplMark starts[DPL_N_SEGMENTS] = {
  [DPL_SEGMENT_PR] = DPL_MARK_T_END, [DPL_SEGMENT_QRS] = DPL_MARK_QRS_ON, [DPL_SEGMENT_ST_T] = DPL_MARK_QRS_OFF
};

/* Writes each segment's start, from R, if the group's median beat has them all. */
static void
find_offsets (const DplSource *source, const GArray *beats, gint32 group, const DplJob *job,
              double offsets_s[DPL_N_SEGMENTS])
{
  g_autoptr (DplMedianBeat) median =
      dpl_median_beat_new (source, (const DplBeat *) beats->data, beats->len, group, job, NULL);

  for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++)
    if (median == NULL || isnan (median->marks_s[starts[segment]]))
      return;
  for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++)
    offsets_s[segment] = median->marks_s[starts[segment]];
}

GArray *
dpl_segments_find (const DplRecording *recording, const DplMontage *montage, DplSpan span, const DplJob *job,
                   GError **error)
{
  const DplJob detecting = dpl_job_stage (job, 0, 0.6), classifying = dpl_job_stage (job, 0.6, 1),
               last = dpl_job_stage (job, 1, 1);
  g_autoptr (DplDetection) detection =
      dpl_detect (recording, montage->channels, montage->n_inputs, span, &detecting, error);

  if (detection == NULL ||
      !dpl_classify (recording, montage->channels, montage->n_inputs, detection, &classifying, error))
    return NULL;

  const DplSource source = { recording, montage, DPL_FILTER_DEFAULT, detection->spikes_s };
  g_autoptr (GArray) joins = g_array_new (FALSE, FALSE, sizeof (DplJoin));
  double offsets_s[N_GROUPS][DPL_N_SEGMENTS];

  for (gint32 group = 0; group < N_GROUPS; group++) {
    for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++)
      offsets_s[group][segment] = group > 0 ? offsets_s[0][segment] : NAN;
    find_offsets (&source, detection->beats, group, &last, offsets_s[group]);
  }
  for (guint i = 0; i < detection->beats->len; i++) {
    const DplBeat *beat = &g_array_index (detection->beats, DplBeat, i);
    const double *own_s = offsets_s[beat->group > 0 && beat->group < N_GROUPS ? beat->group : 0];

    for (guint k = 1; k <= DPL_N_SEGMENTS && !isnan (own_s[0]); k++) {
      const DplJoin join = { beat->r_s + own_s[k % DPL_N_SEGMENTS], k % DPL_N_SEGMENTS };

      while (joins->len > 0 && g_array_index (joins, DplJoin, joins->len - 1).time_s >= join.time_s)
        g_array_set_size (joins, joins->len - 1); /* an early beat cuts the last one short */
      g_array_append_val (joins, join);
    }
  }
  return dpl_job_step (job, 1, error) ? g_steal_pointer (&joins) : NULL;
}

typedef struct {
  DplRecording *parts[DPL_N_SEGMENTS];
  GArray *joins;
} Blend;

static void
blend_free (gpointer data)
{
  Blend *blend = data;

  for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++)
    g_clear_pointer (&blend->parts[segment], dpl_recording_unref);
  g_clear_pointer (&blend->joins, g_array_unref);
  g_free (blend);
}

/* Each segment's share of the time within half a fade of `time_s`. `first` is the first join that may lie there. */
static void
share_out (const GArray *joins, double time_s, guint *first, float shares[DPL_N_SEGMENTS])
{
  const DplJoin *all = (const DplJoin *) joins->data;

  while (*first < joins->len && all[*first].time_s <= time_s - FADE_S / 2)
    ++*first;

  DplSegment segment = *first > 0 ? all[*first - 1].segment : DPL_SEGMENT_PR;
  shares[segment] = 1;
  for (guint i = *first; i < joins->len && all[i].time_s < time_s + FADE_S / 2; i++) {
    const float after = (float) (0.5 + (time_s - all[i].time_s) / FADE_S);

    shares[segment] -= after;
    segment = all[i].segment;
    shares[segment] += after;
  }
}

static gboolean
read_blend (gpointer data, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
            GError **error)
{
  const Blend *blend = data;
  g_autoptr (GPtrArray) blocks = g_ptr_array_new_with_free_func ((GDestroyNotify) dpl_block_free);
  guint first = 0;

  for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++) {
    DplBlock *block = dpl_recording_read (blend->parts[segment], channels, n_channels, span, error);

    if (block == NULL)
      return FALSE;
    g_ptr_array_add (blocks, block);
  }
  for (gint64 i = 0; i < dpl_span_length (span); i++) {
    float shares[DPL_N_SEGMENTS] = { 0 };

    share_out (blend->joins, (double) (span.start + i) / blend->parts[0]->rate_hz, &first, shares);
    for (guint c = 0; c < n_channels; c++) {
      const float base = dpl_block_lead (blocks->pdata[0], c)[i]; /* so that a measured lead stays exact */

      rows[c][i] = base;
      for (DplSegment segment = 1; segment < DPL_N_SEGMENTS; segment++)
        rows[c][i] += shares[segment] * (dpl_block_lead (blocks->pdata[segment], c)[i] - base);
    }
  }
  return TRUE;
}

DplRecording *
dpl_segments_derive (DplRecording *recording, DplLeadSet usable, const DplTransform *transform,
                     const DplLead *leads, guint n_leads, const DplJob *job, GError **error)
{
  Blend *blend = g_new0 (Blend, 1);
  g_autoptr (DplRecording) derived = dpl_recording_new (recording->format, read_blend, blend, blend_free);
  g_autofree DplTransform *part = g_memdup2 (transform, sizeof *transform);
  DplMontage montage;

  if (!transform->has_segments) {
    dpl_fail (error, DPL_ERROR_INVALID, _ ("The transform “%s” has no matrices for segments"), transform->name);
    return NULL;
  }
  part->adapts = FALSE;
  for (DplSegment segment = 0; segment < DPL_N_SEGMENTS; segment++) {
    part->matrix = transform->segments[segment];
    if (!dpl_montage_init_with (&montage, recording, usable, part, error) ||
        (blend->parts[segment] = dpl_derived_new_leads (recording, &montage, leads, n_leads, error)) == NULL)
      return NULL;
  }
  if ((blend->joins = dpl_segments_find (recording, &montage, (DplSpan){ 0, recording->length }, job, error)) ==
      NULL)
    return NULL;
  if (blend->joins->len == 0) {
    dpl_fail (error, DPL_ERROR_TOO_LITTLE, _ ("No beats were found, so it cannot be cut into segments"));
    return NULL;
  }
  dpl_recording_copy_description (derived, blend->parts[0]);
  for (guint i = 0; i < n_leads; i++)
    dpl_recording_add_channel (derived, dpl_lead_get_name (leads[i]), NULL, recording->rate_hz, recording->length)
        ->origin = montage.traces[leads[i]].origin;
  return dpl_recording_finish (derived, error) ? g_steal_pointer (&derived) : NULL;
}
