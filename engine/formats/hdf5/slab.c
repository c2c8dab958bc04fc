#include "engine/formats/hdf5/slab.h"

#include "engine/formats/reader.h"

/* Values read under the lock at one time. */
#define READ_VALUES (1 << 16)

static gboolean
read_all_channels (const DplSlab *slab, gint64 first, gint64 n, float *values)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  hsize_t start[DPL_SLAB_MAX_RANK], count[DPL_SLAB_MAX_RANK];

  for (int axis = 0; axis < slab->rank; axis++) {
    start[axis] = axis == slab->time_axis ? (hsize_t) first : axis == slab->channel_axis ? 0 : slab->item;
    count[axis] = axis == slab->time_axis ? (hsize_t) n : axis == slab->channel_axis ? slab->n_channels : 1;
  }

  g_auto (DplHid) stored = H5Dget_space (slab->dataset), memory = H5Screate_simple (slab->rank, count, NULL);
  return H5Sselect_hyperslab (stored, H5S_SELECT_SET, start, NULL, count, NULL) >= 0 &&
         H5Dread (slab->dataset, H5T_NATIVE_FLOAT, memory, stored, H5P_DEFAULT, values) >= 0;
}

gboolean
dpl_slab_read (gpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
               GError **error)
{
  const DplSlab *slab = source;
  const gint64 step = MIN (READ_VALUES / slab->n_channels, dpl_span_length (span));
  const gboolean interleaved = slab->channel_axis > slab->time_axis;
  g_autofree float *values = g_new (float, (gsize) step * slab->n_channels);

  for (gint64 first = span.start; first < span.end; first += step) {
    const gint64 n = MIN (step, span.end - first), stride = interleaved ? slab->n_channels : 1;

    if (!read_all_channels (slab, first, n, values))
      return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("Its samples are damaged, and cannot be read"));
    for (guint k = 0; k < n_channels; k++) {
      const float *column = values + channels[k] * (interleaved ? 1 : n);
      float *row = rows[k] + (first - span.start);

      for (gint64 i = 0; i < n; i++)
        row[i] = isfinite (column[i * stride]) ? (float) (column[i * stride] * slab->factor) : NAN;
    }
  }
  return TRUE;
}

void
dpl_slab_free (DplSlab *slab)
{
  dpl_hdf5_close (slab->dataset);
  g_free (slab);
}
