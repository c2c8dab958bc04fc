#include "engine/patch/sums.h"

typedef struct {
  DplRecording *source;
  GArray *sums; /* of DplSum, by channel */
} View;

static void
free_view (gpointer data)
{
  g_autofree View *view = data;

  dpl_recording_unref (view->source);
  g_array_unref (view->sums);
}

/* Each source channel is read once, however many sums use it. */
static gboolean
read_view (gpointer data, const guint *channels, guint n_channels, DplSpan span, float *const *rows, GError **error)
{
  const View *view = data;
  guint needed[DPL_MAX_CHANNELS] = { 0 }, places[DPL_MAX_CHANNELS] = { 0 }, n_needed = 0;

  for (guint i = 0; i < n_channels; i++) {
    const DplSum *sum = &g_array_index (view->sums, DplSum, channels[i]);

    for (guint term = 0; term < sum->n_terms; term++)
      if (places[sum->channels[term]] == 0) {
        needed[n_needed] = sum->channels[term];
        places[sum->channels[term]] = ++n_needed;
      }
  }

  g_autoptr (DplBlock) block = dpl_recording_read (view->source, needed, n_needed, span, error);
  for (guint i = 0; block != NULL && i < n_channels; i++) {
    const DplSum *sum = &g_array_index (view->sums, DplSum, channels[i]);

    for (guint term = 0; term < sum->n_terms; term++) {
      const float *mv = dpl_block_lead (block, places[sum->channels[term]] - 1);

      for (gsize k = 0; k < block->length; k++)
        rows[i][k] = (term > 0 ? rows[i][k] : 0) + sum->weights[term] * mv[k];
    }
  }
  return block != NULL;
}

void
dpl_sum_add (DplSum *sum, guint channel, double weight)
{
  g_return_if_fail (sum->n_terms < DPL_SUM_MAX_TERMS);

  sum->channels[sum->n_terms] = channel;
  sum->weights[sum->n_terms++] = (float) weight;
}

DplRecording *
dpl_sums_new (DplRecording *source)
{
  View *view = g_new (View, 1);
  DplRecording *sums = dpl_recording_new (source->format, read_view, view, free_view);

  *view = (View){ dpl_recording_ref (source), g_array_new (FALSE, FALSE, sizeof (DplSum)) };
  dpl_recording_copy_description (sums, source);
  return sums;
}

void
dpl_sums_add (DplRecording *sums, const char *name, DplSum sum)
{
  const View *view = sums->source;

  g_array_append_val (view->sums, sum);
  dpl_recording_add_channel (sums, name, NULL, view->source->rate_hz, view->source->length)->is_ecg = TRUE;
}

void
dpl_sums_add_patch (DplRecording *sums, const char *name, const guint *channels, guint n_channels)
{
  for (guint axis = 0; axis < 2; axis++) {
    g_autofree char *channel = g_strdup_printf ("%s_%c", name, "xy"[axis]);
    DplSum sum = { 0 };

    dpl_sum_add (&sum, channels[n_channels == 4 ? 2 * axis + 1 : n_channels == 3 ? axis + 1 : axis], 1);
    if (n_channels > 2)
      dpl_sum_add (&sum, channels[n_channels == 4 ? 2 * axis : 0], -1);
    dpl_sums_add (sums, channel, sum);
  }
}
