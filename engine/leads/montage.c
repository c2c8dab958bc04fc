#include "engine/leads/montage.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/leads/mix.h"
#include "engine/leads/published.h"

#include <string.h>

static guint
add_input (DplMontage *montage, guint channel, DplLead lead)
{
  montage->channels[montage->n_inputs] = channel;
  montage->leads[montage->n_inputs] = lead;
  return montage->n_inputs++;
}

static void
add_unnamed (DplMontage *montage, const DplRecording *recording)
{
  for (guint i = 0; i < recording->n_channels && montage->n_inputs < DPL_MAX_LEADS; i++) {
    const DplChannel *channel = &recording->channels[i];

    if (channel->is_ecg && channel->lead == DPL_LEAD_NONE) {
      DplTrace *trace = &montage->traces[montage->n_traces++];
      const char *end = NULL;

      *trace = (DplTrace){ .present = TRUE, .origin = channel->origin };
      g_strlcpy (trace->name, channel->name, sizeof trace->name);
      g_utf8_validate (trace->name, -1, &end);
      trace->name[end - trace->name] = '\0';
      trace->weights[add_input (montage, i, DPL_LEAD_NONE)] = 1;
    }
  }
}

static void
set_traces (DplMontage *montage, const DplRecording *recording, const DplLeadMatrix *matrix, DplLeadSet estimated)
{
  DPL_FOR_EACH_LEAD (lead, matrix->outputs) {
    DplTrace *trace = &montage->traces[lead];

    trace->present = TRUE;
    trace->origin = estimated & DPL_LEAD_BIT (lead)        ? DPL_ORIGIN_ESTIMATED
                    : matrix->inputs & DPL_LEAD_BIT (lead) ? DPL_ORIGIN_MEASURED
                                                           : DPL_ORIGIN_COMPUTED;
    for (guint i = 0; i < montage->n_inputs; i++) {
      trace->weights[i] = (float) matrix->weights[lead][montage->leads[i]];
      if (trace->weights[i] != 0)
        trace->origin = MAX (trace->origin, recording->channels[montage->channels[i]].origin);
    }
  }
}

gboolean
dpl_montage_init (DplMontage *montage, const DplRecording *recording, DplLeadSet usable, const char *transform,
                  GError **error)
{
  DplLeadSet present = 0, estimated = 0;
  DplLeadMatrix matrix, next;

  *montage = (DplMontage){ .n_traces = DPL_N_LEADS };
  DPL_FOR_EACH_LEAD (lead, DPL_LEADS_ALL) {
    const int channel = dpl_recording_find_lead (recording, lead);

    g_strlcpy (montage->traces[lead].name, dpl_lead_get_name (lead), sizeof montage->traces[lead].name);
    if (channel >= 0 && recording->channels[channel].is_ecg)
      present |= DPL_LEAD_BIT (lead) & usable;
  }
  dpl_lead_matrix_init (&matrix, present);
  dpl_lead_matrix_add_identities (&matrix);
  DPL_FOR_EACH_LEAD (lead, matrix.inputs)
    add_input (montage, (guint) dpl_recording_find_lead (recording, lead), lead);

  const gboolean chosen = transform != NULL && *transform != '\0';
  const gboolean has_xyz = (present & DPL_LEADS_XYZ) == DPL_LEADS_XYZ;
  const char *name = chosen ? transform : has_xyz ? "dower" : "kors";

  if (!dpl_published_find (name, &next))
    return dpl_fail (error, DPL_ERROR_INVALID, _ ("There is no transform called “%s”"), name);
  if (has_xyz)
    g_strlcpy (montage->xyz_method, "frank", sizeof montage->xyz_method);
  if ((next.inputs & ~matrix.outputs) == 0) {
    estimated = next.outputs & (chosen ? DPL_LEADS_ALL : ~matrix.outputs);
    dpl_lead_matrix_chain (&matrix, &next, estimated);
    montage->sources = estimated != 0 ? next.inputs : 0;
    if (estimated & DPL_LEADS_XYZ)
      g_strlcpy (montage->xyz_method, name, sizeof montage->xyz_method);
    if (estimated & DPL_LEADS_LIMB) {
      dpl_lead_matrix_init (&next, DPL_LEADS_LIMB);
      dpl_lead_matrix_add_identities (&next);
      estimated |= DPL_LEADS_LIMB & ~matrix.outputs;
      dpl_lead_matrix_chain (&matrix, &next, estimated);
    }
  } else if (chosen) {
    g_autofree char *needed = dpl_lead_set_to_text (next.inputs);

    return dpl_fail (error, DPL_ERROR_LEADS, _ ("The transform “%s” needs the leads %s"), name, needed);
  }
  set_traces (montage, recording, &matrix, estimated);
  if (usable == DPL_LEADS_ALL)
    add_unnamed (montage, recording);
  return TRUE;
}

gboolean
dpl_montage_has (const DplMontage *montage, DplLeadSet leads)
{
  DPL_FOR_EACH_LEAD (lead, leads)
    if (!montage->traces[lead].present)
      return FALSE;
  return TRUE;
}

DplBlock *
dpl_montage_apply (const DplMontage *montage, const DplBlock *inputs, const guint *traces, guint n_traces)
{
  g_return_val_if_fail (inputs->n_leads >= montage->n_inputs, NULL);

  DplBlock *block = dpl_block_new (n_traces, inputs->span, inputs->rate_hz);

  for (guint i = 0; i < n_traces; i++) {
    const gboolean present = traces[i] < montage->n_traces && montage->traces[traces[i]].present;

    dpl_mix (inputs, present ? montage->traces[traces[i]].weights : NULL, present ? montage->n_inputs : 0,
             dpl_block_lead (block, i));
  }
  return block;
}
