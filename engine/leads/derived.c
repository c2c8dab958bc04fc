#include "engine/leads/derived.h"

#include "engine/leads/mix.h"

#include <string.h>

typedef struct {
  DplRecording *recording;
  guint n_inputs;
  guint channels[DPL_MAX_LEADS];
  float *weights; /* by channel, then input */
} Source;

static void
source_free (gpointer data)
{
  Source *source = data;

  dpl_recording_unref (source->recording);
  g_free (source->weights);
  g_free (source);
}

static gboolean
read_sums (gpointer data, const guint *channels, guint n_channels, DplSpan span, float *const *rows, GError **error)
{
  const Source *source = data;
  g_autoptr (DplBlock) inputs =
      dpl_recording_read (source->recording, source->channels, source->n_inputs, span, error);

  for (guint i = 0; inputs != NULL && i < n_channels; i++)
    dpl_mix (inputs, source->weights + channels[i] * source->n_inputs, source->n_inputs, rows[i]);
  return inputs != NULL;
}

/* Points `weights` at room for those of `n_channels`. */
static DplRecording *
start (DplRecording *recording, const DplMontage *montage, guint n_channels, float **weights)
{
  Source *source = g_new (Source, 1);
  DplRecording *derived = dpl_recording_new (recording->format, read_sums, source, source_free);

  *weights = g_new0 (float, n_channels * montage->n_inputs);
  *source = (Source){ dpl_recording_ref (recording), montage->n_inputs, .weights = *weights };
  memcpy (source->channels, montage->channels, sizeof source->channels);
  dpl_recording_copy_description (derived, recording);
  return derived;
}

/* So that a format with no place for a channel's origin still says it. `what` is untranslated, as files store it.
 */
static DplRecording *
finish (DplRecording *derived, const char *what, DplLeadSet sources, GError **error)
{
  g_autofree char *names = dpl_lead_set_to_text (sources);

  if (*what != '\0' && sources != 0)
    g_ptr_array_add (derived->comments,
                     g_strdup_printf ("Estimated by Dipole from %s, and not measured: %s", names, what));
  if (dpl_recording_finish (derived, error))
    return derived;
  dpl_recording_unref (derived);
  return NULL;
}

DplRecording *
dpl_derived_new_leads (DplRecording *recording, const DplMontage *montage, const DplLead *leads, guint n_leads,
                       GError **error)
{
  float *weights = NULL;
  DplRecording *derived = start (recording, montage, n_leads, &weights);
  DplLeadSet estimated = 0;

  for (guint i = 0; i < n_leads; i++) {
    const DplTrace *trace = &montage->traces[leads[i]];
    DplChannel *channel =
        dpl_recording_add_channel (derived, trace->name, NULL, recording->rate_hz, recording->length);

    g_warn_if_fail (trace->present);
    channel->origin = trace->origin;
    estimated |= trace->origin == DPL_ORIGIN_ESTIMATED ? DPL_LEAD_BIT (leads[i]) : 0;
    memcpy (weights + i * montage->n_inputs, trace->weights, montage->n_inputs * sizeof *weights);
  }

  g_autofree char *names = dpl_lead_set_to_text (estimated);
  return finish (derived, names, montage->sources, error);
}

DplRecording *
dpl_derived_new_map (DplRecording *recording, const DplMontage *montage, const DplSurface *surface,
                     const DplSites *sites, GError **error)
{
  float *weights = NULL;
  DplRecording *derived = start (recording, montage, sites->n_sites, &weights);

  dpl_surface_get_weights (surface, sites->sites, sites->n_sites, weights, NULL);
  for (guint i = 0; i < sites->n_sites; i++) {
    DplChannel *channel =
        dpl_recording_add_channel (derived, sites->names[i], NULL, recording->rate_hz, recording->length);

    g_free (channel->name); /* a site keeps its name, even one that is also a way to spell a lead */
    channel->name = g_strdup (sites->names[i]);
    channel->origin = DPL_ORIGIN_ESTIMATED;
    channel->is_ecg = TRUE;
  }
  return finish (derived, "the skin potentials against Wilson's terminal", dpl_surface_get_sources (surface),
                 error);
}
