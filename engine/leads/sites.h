/* A named list of places on the skin: the built-in grid, or a user's own electrodes. */
#pragma once

#include "engine/leads/torso.h"

/* As many as a recording has channels. */
#define DPL_MAX_SITES 512

typedef struct {
  guint n_sites;
  DplSite *sites;
  char **names; /* UTF-8, all different; ends with NULL */
} DplSites;

/* 24 columns from the sternum round to the left, by 11 rows from the top of the maps' band to its bottom. */
DplSites *dpl_sites_new_default (void);

/* Reads CSV with the columns name, angle_deg and height_cm. Messages leave naming `path` to the caller. */
DplSites *dpl_sites_load (const char *path, GError **error);

/* The same CSV, with a fourth column for each site's uncertainty. */
GString *dpl_sites_to_csv (const DplSites *sites, const float *uncertainty);
void dpl_sites_free (DplSites *sites);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplSites, dpl_sites_free)
