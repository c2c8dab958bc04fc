#include "engine/patch/wired.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/leads/montage.h"
#include "engine/patch/band.h"
#include "engine/patch/contact.h"
#include "engine/patch/sums.h"

#include <string.h>

static gboolean
is_chest (DplLead lead)
{
  return lead >= DPL_LEAD_V1 && lead < DPL_LEAD_X;
}

DplLead
dpl_wired_lead_from_name (const char *name)
{
  const gsize length = strlen (name), suffix = strlen (DPL_LEFT_LEG_SUFFIX);

  if (length <= suffix || g_ascii_strcasecmp (name + length - suffix, DPL_LEFT_LEG_SUFFIX) != 0)
    return dpl_lead_from_name (name);

  g_autofree char *stem = g_strndup (name, length - suffix);
  const DplLead lead = dpl_lead_from_name (stem);
  return is_chest (lead) ? lead : DPL_LEAD_NONE;
}

DplLeadSet
dpl_wired_list (const DplRecording *recording)
{
  DplLeadSet leads = 0;

  for (guint i = 0; i < recording->n_channels; i++) {
    const DplLead lead = dpl_wired_lead_from_name (recording->channels[i].name);

    if (lead != DPL_LEAD_NONE && recording->channels[i].is_ecg)
      leads |= DPL_LEAD_BIT (lead);
  }
  return dpl_leads_get_independent (leads);
}

/* Adds `factor` times a lead that is recorded, or that follows from those that are. */
static gboolean
add_lead (DplSum *sum, const DplRecording *recording, DplLead lead, double factor)
{
  const DplLeadSet recorded = dpl_montage_list_recorded (recording);
  const DplLeadSet known =
      recorded & DPL_LEAD_BIT (lead) ? DPL_LEAD_BIT (lead) : dpl_leads_get_independent (recorded);
  double weights[DPL_N_LEADS];

  if (!dpl_lead_express (lead, known, weights))
    return FALSE;
  DPL_FOR_EACH_LEAD (source, known)
    if (weights[source] != 0)
      dpl_sum_add (sum, (guint) dpl_recording_find_lead (recording, source), factor * weights[source]);
  return TRUE;
}

static gboolean
make_sum (DplSum *sum, const DplRecording *recording, DplLead lead, gboolean left_leg, GError **error)
{
  const char *name = dpl_lead_get_name (lead);
  g_autofree char *unmoved_name = g_strconcat (name, DPL_LEFT_LEG_SUFFIX, NULL);
  const int unmoved = is_chest (lead) ? dpl_patch_find_channel (recording, unmoved_name) : -1;
  const gboolean plain = add_lead (sum, recording, lead, 1);

  if (!plain && unmoved < 0)
    return dpl_fail (error, DPL_ERROR_LEADS, _ ("There is no wired lead %s"), name);
  if (!plain)
    dpl_sum_add (sum, (guint) unmoved, 1);
  if ((!plain || (left_leg && is_chest (lead))) &&
      !(add_lead (sum, recording, DPL_LEAD_II, 1.0 / 3) && add_lead (sum, recording, DPL_LEAD_III, 1.0 / 3)))
    return dpl_fail (
        error, DPL_ERROR_LEADS,
        _ ("%s is recorded against the left leg, and moving it to Wilson’s terminal takes two limb leads"), name);
  return TRUE;
}

DplRecording *
dpl_wired_new (DplRecording *recording, DplLeadSet leads, gboolean left_leg, GError **error)
{
  g_autoptr (DplRecording) wired = dpl_sums_new (recording);

  DPL_FOR_EACH_LEAD (lead, leads) {
    DplSum sum = { 0 };

    if (!make_sum (&sum, recording, lead, left_leg, error))
      return NULL;
    dpl_sums_add (wired, dpl_lead_get_name (lead), sum);
  }
  return dpl_recording_finish (wired, error) ? g_steal_pointer (&wired) : NULL;
}

static gboolean
is_flat (const DplRecording *recording, guint channel, DplSpan span)
{
  g_autoptr (DplBlock) block = dpl_band_read (&DPL_PATCH_FILTER, recording, &channel, 1, span, NULL);

  return block != NULL && dpl_contact_is_flat (block, 0);
}

DplDeadLeads
dpl_wired_find_dead (const DplRecording *recording, DplLeadSet leads, gboolean left_leg, DplSpan span)
{
  DplDeadLeads dead = { 0 };
  DplLeadSet live = 0;

  DPL_FOR_EACH_LEAD (lead, leads) {
    DplSum sum = { 0 };

    if (!make_sum (&sum, recording, lead, left_leg, NULL))
      continue;
    for (guint i = 0; i < sum.n_terms; i++) {
      const DplLeadSet source = DPL_LEAD_BIT (dpl_wired_lead_from_name (recording->channels[sum.channels[i]].name));

      if (!((live | dead.flat) & source))
        *(is_flat (recording, sum.channels[i], span) ? &dead.flat : &live) |= source;
      if (dead.flat & source)
        dead.unusable |= DPL_LEAD_BIT (lead);
    }
  }
  return dead;
}

void
dpl_wired_warn (DplDeadLeads dead, GPtrArray *warnings)
{
  g_autofree char *flat = dpl_lead_set_to_text (dead.flat);

  if (dead.flat != 0)
    dpl_warn (warnings, "flat-lead",
              _ ("There is no signal in the wired %s. Check the electrodes and their cables."), flat);
}
