/* Derived leads and body-surface potentials as recordings of their own, worked out as they are read. They follow
 * their source row for row, unfiltered. */
#pragma once

#include "engine/leads/surface.h"

/* The given leads, which the montage has to have. */
DplRecording *dpl_derived_new_leads (DplRecording *recording, const DplMontage *montage, const DplLead *leads,
                                     guint n_leads, GError **error);

/* The potential at each site, against Wilson's terminal. */
DplRecording *dpl_derived_new_map (DplRecording *recording, const DplMontage *montage, const DplSurface *surface,
                                   const DplSites *sites, GError **error);
