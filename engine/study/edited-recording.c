/* A study's recording: a view of its source with other names, another scale or the arm electrodes swapped back. */
#include "engine/study/study.h"

#define N_LIMB_LEADS (DPL_LEAD_AVF + 1)

/* A swapped limb lead, as a sum of up to two recorded channels. */
typedef struct {
  guint n_terms;
  guint channels[2];
  float weights[2];
} Mix;

typedef struct {
  DplRecording *source;
  float *scales; /* by channel */
  Mix *mixes;    /* by channel */
} View;

/* Each limb lead in terms of I and II. */
static const double limbs[N_LIMB_LEADS][2] = { { 1, 0 },       { 0, 1 },    { -1, 1 },
                                               { -0.5, -0.5 }, { 1, -0.5 }, { -0.5, 1 } };

static void
free_view (gpointer data)
{
  View *view = data;

  dpl_recording_unref (view->source);
  g_free (view->scales);
  g_free (view->mixes);
  g_free (view);
}

static gboolean
read_mix (const View *view, const Mix *mix, DplSpan span, float *row, GError **error)
{
  for (guint term = 0; term < mix->n_terms; term++) {
    g_autoptr (DplBlock) block = dpl_recording_read_channel (view->source, mix->channels[term], span, error);

    if (block == NULL)
      return FALSE;
    for (gsize i = 0; i < block->length; i++)
      row[i] = (term > 0 ? row[i] : 0) + mix->weights[term] * block->mv[i];
  }
  return TRUE;
}

static gboolean
read_view (gpointer data, const guint *channels, guint n_channels, DplSpan span, float *const *rows, GError **error)
{
  const View *view = data;

  if (!view->source->read (view->source->source, channels, n_channels, span, rows, error))
    return FALSE;
  for (guint k = 0; k < n_channels; k++) {
    const float scale = view->scales[channels[k]];

    if (!read_mix (view, &view->mixes[channels[k]], span, rows[k], error))
      return FALSE;
    for (gint64 i = 0; scale != 1 && i < dpl_span_length (span); i++)
      rows[k][i] *= scale;
  }
  return TRUE;
}

/* Swapping the arms inverts I, and exchanges II with III and aVR with aVL. A partner that was not recorded is
 * worked out from this lead and any other limb lead. */
static Mix
plan_swap (const DplRecording *recording, guint channel)
{
  static const DplLead partners[N_LIMB_LEADS] = { DPL_LEAD_I,   DPL_LEAD_III, DPL_LEAD_II,
                                                  DPL_LEAD_AVL, DPL_LEAD_AVR, DPL_LEAD_AVF };
  const DplLead lead = recording->channels[channel].lead;
  Mix mix = { 0 };

  if (lead == DPL_LEAD_NONE || lead >= DPL_LEAD_AVF)
    return mix;
  for (DplLead other = 0; other < N_LIMB_LEADS; other++) {
    const int found = dpl_recording_find_lead (recording, other);
    const double *a = limbs[lead], *b = limbs[other], *wanted = limbs[partners[lead]];
    const double determinant = a[0] * b[1] - a[1] * b[0];

    if (found < 0 || recording->channels[found].rate_hz != recording->channels[channel].rate_hz)
      continue;
    if (other == partners[lead])
      return (Mix){ 1, { (guint) found }, { lead == DPL_LEAD_I ? -1 : 1 } };
    if (other != lead && mix.n_terms == 0)
      mix = (Mix){ 2,
                   { channel, (guint) found },
                   { (float) ((wanted[0] * b[1] - wanted[1] * b[0]) / determinant),
                     (float) ((a[0] * wanted[1] - a[1] * wanted[0]) / determinant) } };
  }
  return mix;
}

static DplRecording *
make_view (const DplStudy *study, DplRecording *source)
{
  const gboolean renamed =
      study->channel_names != NULL && g_strv_length (study->channel_names) == source->n_channels;
  View *view = g_new (View, 1);
  DplRecording *recording = dpl_recording_new (source->format, read_view, view, free_view);

  *view = (View){ dpl_recording_ref (source), g_new (float, source->n_channels), g_new0 (Mix, source->n_channels) };
  dpl_recording_copy_description (recording, source);
  dpl_patient_copy (&recording->patient, &study->patient);
  for (guint i = 0; i < source->n_channels; i++) {
    const DplChannel *old = &source->channels[i];
    const char *name = renamed ? study->channel_names[i] : old->name;
    const gboolean kept = g_str_equal (name, old->name);
    /* A channel that the user names as a lead is a voltage, whatever the file called its unit. */
    const char *unit = !kept && dpl_lead_from_name (name) != DPL_LEAD_NONE ? NULL : old->unit;
    DplChannel *channel = dpl_recording_add_channel (recording, name, unit, old->rate_hz, old->length);

    if (kept)
      channel->is_ecg = old->is_ecg;
    view->scales[i] = channel->is_ecg ? (float) study->scale : 1;
    channel->origin = old->origin;
    channel->step_mv = old->step_mv * fabsf (view->scales[i]);
  }
  for (guint i = 0; study->swap_arms && i < source->n_channels; i++)
    view->mixes[i] = plan_swap (recording, i);

  /* The source has passed the same checks. */
  dpl_recording_finish (recording, NULL);
  return recording;
}

DplRecording *
dpl_study_dup_recording (const DplStudy *study)
{
  DplRecording *recording = make_view (study, study->source);

  if (study->source->median != NULL)
    recording->median = make_view (study, study->source->median);
  return recording;
}
