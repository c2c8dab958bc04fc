/* The wired leads that are recorded beside the patches. A chest electrode may be recorded against the left leg, in
 * a channel named like "V1-LL". */
#pragma once

#include "engine/recording/recording.h"

#define DPL_LEFT_LEG_SUFFIX "-LL"

/* The lead that a channel of this name records, against whichever reference; or DPL_LEAD_NONE. */
DplLead dpl_wired_lead_from_name (const char *name);

/* The leads that a recording has wired, without the limb leads that follow from two others. */
DplLeadSet dpl_wired_list (const DplRecording *recording);

/* A view with a channel for each of `leads`, in their standard order, and chest leads against Wilson's terminal:
 * V = (V - LL) + (II + III) / 3. With `left_leg`, channels named plainly "V1" are against the left leg too. */
DplRecording *dpl_wired_new (DplRecording *recording, DplLeadSet leads, gboolean left_leg, GError **error);

typedef struct {
  DplLeadSet flat;     /* as recorded, before a move to Wilson's terminal gives them the limb leads' signal */
  DplLeadSet unusable; /* those of the wanted leads that are flat, or made with a flat one */
} DplDeadLeads;

DplDeadLeads dpl_wired_find_dead (const DplRecording *recording, DplLeadSet leads, gboolean left_leg, DplSpan span);

/* Adds a warning that says what to do, if any lead is flat. */
void dpl_wired_warn (DplDeadLeads dead, GPtrArray *warnings);
