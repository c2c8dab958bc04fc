/* Body-surface potentials, reconstructed from a few leads through the torso model. */
#pragma once

#include "engine/leads/montage.h"
#include "engine/leads/sites.h"

/* The best linear estimate of the skin's potential from a montage's measured leads. Immutable and reference
 * counted, so any thread may use it. */
typedef struct DplSurface DplSurface;

/* Uses the montage's inputs that give the leads of `from`; DPL_LEADS_ALL takes the best there are. Fails with
 * DPL_ERROR_LEADS, and a sentence that a view can show, if they do not see the heart from three directions. Takes
 * about a millisecond. */
DplSurface *dpl_surface_new (const DplMontage *montage, DplLeadSet from, GError **error);
void dpl_surface_free (DplSurface *surface);

/* The leads that the map is reconstructed from. dpl_torso_list_electrodes() says where they were measured. */
DplLeadSet dpl_surface_get_sources (const DplSurface *surface);

/* The potential at site S against Wilson's terminal is the sum over the montage's inputs I of
 * weights[S * montage->n_inputs + I] times that input. An input that is not used has weight 0: skip it, as it may
 * be NaN. `uncertainty`, unless NULL, receives each site's expected RMS error as a share of the RMS potential
 * there, from 0 (measured) to 1 (unknown). Takes about a microsecond a site. */
void dpl_surface_get_weights (const DplSurface *surface, const DplSite *sites, gsize n_sites, float *weights,
                              float *uncertainty);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplSurface, dpl_surface_free)
