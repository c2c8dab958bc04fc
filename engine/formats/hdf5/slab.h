/* Reading channels by range from an HDF5 dataset that has an axis for time. */
#pragma once

#include "engine/formats/hdf5-util.h"
#include "engine/recording/block.h"

#define DPL_SLAB_MAX_RANK 3

typedef struct {
  hid_t dataset;
  int rank;
  int time_axis;
  int channel_axis; /* -1 for a single channel */
  hsize_t item;     /* along the remaining axis, if there is one */
  guint n_channels;
  gint64 length;
  double factor; /* multiplies every sample */
} DplSlab;

/* A DplReadFunc on a DplSlab. */
gboolean dpl_slab_read (gpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
                        GError **error);

/* Closes the dataset too. */
void dpl_slab_free (DplSlab *slab);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplSlab, dpl_slab_free)
