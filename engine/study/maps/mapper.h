/* A cycle's skin potentials, and their time integrals, at a fixed list of sites. */
#pragma once

#include "engine/leads/surface.h"
#include "engine/study/maps/kind.h"

typedef struct {
  gsize n_sites;
  guint n_inputs;
  DplLeadSet sources;  /* the leads that it reconstructs from */
  float *weights;      /* by site, then by input */
  float *uncertainty;  /* by site: the expected RMS error, as a share of the RMS potential there */
  DplLeadSet measured; /* those of the sources that are no estimates themselves */
} DplMapper;

/* Fails, with a sentence that a view can show, if the montage has too few leads for a map. */
DplMapper *dpl_mapper_new (const DplMontage *montage, const DplSite *sites, gsize n_sites, GError **error);
void dpl_mapper_free (DplMapper *mapper);

/* Writes each site's value. `time_s` matters only to DPL_MAP_INSTANT. Returns FALSE, with all of them NaN, if the
 * cycle lacks a boundary that is needed, or has no signal there. */
gboolean dpl_mapper_map (const DplMapper *mapper, const DplCycle *cycle, DplMapKind kind, double time_s,
                         float *values);

/* The greatest magnitude of the potential over all the sites, from QRS onset to T end, in mV. */
double dpl_mapper_find_peak_mv (const DplMapper *mapper, const DplCycle *cycle);

/* One site's potential through the cycle, as a block of one lead. */
DplBlock *dpl_mapper_trace (const DplMapper *mapper, const DplCycle *cycle, gsize site);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplMapper, dpl_mapper_free)
