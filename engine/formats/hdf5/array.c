/* An HDF5 array of recordings by samples by leads, as large cohorts are published, or of samples by leads. The
 * file's largest array of numbers is taken, and of its last two axes the longer is time. */
#include "engine/formats/counts.h"
#include "engine/formats/hdf5/slab.h"
#include "engine/formats/reader.h"

#include <string.h>

#define MAX_LINKS 10000
#define MAX_GROUP_DEPTH 4
#define LEAST_SAMPLES 100 /* fewer make a table of something else */

typedef struct {
  DplSlab *best;
  guint n_items;
  double size;
  guint depth;
  guint n_links;
  GError *refusal; /* of a dataset that might have been the one */
} Search;

static void
consider_dataset (Search *search, hid_t dataset)
{
  g_auto (DplHid) type = H5Dget_type (dataset);
  hsize_t shape[H5S_MAX_RANK];
  const int rank = dpl_hdf5_get_shape (dataset, shape);

  if (rank < 2 || rank > DPL_SLAB_MAX_RANK ||
      (H5Tget_class (type) != H5T_INTEGER && H5Tget_class (type) != H5T_FLOAT))
    return;

  const int time_axis = shape[rank - 1] > shape[rank - 2] ? rank - 1 : rank - 2,
            channel_axis = 2 * rank - 3 - time_axis;
  const hsize_t n_items = rank == 3 ? shape[0] : 1;
  const double size = (double) n_items * (double) shape[time_axis] * (double) shape[channel_axis];
  if (size <= search->size || shape[time_axis] < LEAST_SAMPLES)
    return;
  g_clear_pointer (&search->best, dpl_slab_free);
  H5Iinc_ref (dataset);
  search->best = g_new (DplSlab, 1);
  *search->best = (DplSlab){ dataset,
                             rank,
                             time_axis,
                             channel_axis,
                             0,
                             (guint) MIN (shape[channel_axis], G_MAXUINT),
                             (gint64) shape[time_axis],
                             1 };
  search->n_items = (guint) MIN (n_items, G_MAXUINT);
  search->size = size;
}

static herr_t
visit_link (hid_t parent, const char *name, const H5L_info_t *link, void *data)
{
  Search *search = data;
  g_auto (DplHid) group = dpl_hdf5_open_group (parent, name, NULL);
  g_auto (DplHid) dataset =
      group < 0 ? dpl_hdf5_open_dataset (parent, name, search->refusal == NULL ? &search->refusal : NULL)
                : H5I_INVALID_HID;

  if (dataset >= 0)
    consider_dataset (search, dataset);
  if (group >= 0 && search->depth < MAX_GROUP_DEPTH) {
    search->depth++;
    H5Literate (group, H5_INDEX_NAME, H5_ITER_INC, NULL, visit_link, search);
    search->depth--;
  }
  return ++search->n_links >= MAX_LINKS;
}

static DplSlab *
find_array (hid_t file, guint *n_items, GError **error)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  Search search = { NULL };

  H5Literate (file, H5_INDEX_NAME, H5_ITER_INC, NULL, visit_link, &search);
  *n_items = search.n_items;
  if (search.best == NULL && search.refusal != NULL)
    g_propagate_error (error, g_steal_pointer (&search.refusal));
  else if (search.best == NULL)
    dpl_fail (error, DPL_ERROR_NO_WAVEFORM, _ ("It is an HDF5 file with no array of samples by leads"));
  g_clear_error (&search.refusal);
  return search.best;
}

gboolean
dpl_array_sniff (const DplOpening *opening)
{
  return dpl_hdf5_has_signature (opening->head, opening->head_size);
}

/* Dipole's own tables of results are HDF5 files too. */
static gboolean
is_dipole_file (hid_t file)
{
  g_autofree char *format = dpl_hdf5_dup_text (file, "format");

  return format != NULL && g_str_has_prefix (format, "dipole-");
}

guint
dpl_array_count_items (const DplOpening *opening)
{
  g_auto (DplHid) file = dpl_hdf5_open_file (opening->input->path, NULL);
  guint n_items = 0;
  g_autoptr (DplSlab) slab = file >= 0 ? find_array (file, &n_items, NULL) : NULL;

  return MAX (n_items, 1);
}

gboolean
dpl_array_is_listed (const DplOpening *opening)
{
  g_auto (DplHid) file = dpl_hdf5_open_file (opening->input->path, NULL);
  g_autoptr (GError) error = NULL;
  guint n_items = 0;
  g_autoptr (DplSlab) slab = file >= 0 ? find_array (file, &n_items, &error) : NULL;

  return file < 0 || (!is_dipole_file (file) && !g_error_matches (error, DPL_ERROR, DPL_ERROR_NO_WAVEFORM));
}

static double
find_rate (hid_t file, hid_t dataset)
{
  static const char *const keys[] = { "rate_hz", "fs", "sampling_rate", "sample_rate", "sampling_frequency" };

  for (gsize i = 0; i < 2 * G_N_ELEMENTS (keys); i++) {
    const double rate_hz = dpl_hdf5_get_number (i % 2 == 0 ? dataset : file, keys[i / 2]);

    if (rate_hz > 0)
      return rate_hz;
  }
  return 0;
}

/* An attribute of the array or of the file, or a dataset at the top, under any of the space-separated `keys`. */
static GStrv
find_texts (hid_t file, hid_t dataset, const char *keys)
{
  g_auto (GStrv) names = g_strsplit (keys, " ", -1);
  GStrv texts = NULL;

  for (char **name = names; *name != NULL && texts == NULL; name++)
    if ((texts = dpl_hdf5_dup_texts (dataset, *name)) == NULL && (texts = dpl_hdf5_dup_texts (file, *name)) == NULL)
      texts = dpl_hdf5_read_texts (file, *name, NULL);
  return texts;
}

static GStrv
find_names (hid_t file, const DplSlab *slab)
{
  g_auto (GStrv) texts = find_texts (file, slab->dataset, "leads lead_names channels channel_names");
  g_autofree char *stored = texts != NULL ? g_strjoinv (",", texts) : NULL;
  g_autofree char *joined = stored != NULL ? dpl_text_from_bytes (stored, strlen (stored)) : NULL;
  g_auto (GStrv) names = joined != NULL ? g_strsplit (joined, ",", -1) : NULL;

  return names != NULL && g_strv_length (names) == slab->n_channels ? g_steal_pointer (&names) : NULL;
}

static gboolean
is_padding (const DplBlock *block, gsize sample)
{
  for (guint lead = 0; lead < block->n_leads; lead++)
    if (dpl_block_lead (block, lead)[sample] != 0)
      return FALSE;
  return TRUE;
}

/* A short recording in a cohort is padded with zeros to the array's length. That padding is a gap, and no asystole.
 */
typedef struct {
  DplSlab *slab;
  DplSpan recorded;
  double range;
  gboolean fractional;
} Item;

static void
free_item (gpointer item)
{
  g_clear_pointer (&((Item *) item)->slab, dpl_slab_free);
  g_free (item);
}

static gboolean
read_item (gpointer source, const guint *channels, guint n_channels, DplSpan span, float *const *rows,
           GError **error)
{
  const Item *item = source;

  if (!dpl_slab_read (item->slab, channels, n_channels, span, rows, error))
    return FALSE;
  for (guint k = 0; k < n_channels; k++) {
    const gint64 end = CLAMP (item->recorded.end, span.start, span.end);

    dpl_fill_gap (rows[k], MIN (item->recorded.start, span.end) - span.start);
    dpl_fill_gap (rows[k] + (end - span.start), span.end - end);
  }
  return TRUE;
}

/* Looks at the item's first samples, and for padding if those are all that it has. */
static gboolean
survey (Item *item, GError **error)
{
  const gint64 most_values = 1 << 20, least_padding = 20;
  DplSlab *slab = item->slab;
  g_autoptr (DplBlock) block =
      dpl_block_new (slab->n_channels, (DplSpan){ 0, MIN (slab->length, most_values / slab->n_channels) }, 1);
  guint channels[DPL_MAX_CHANNELS];
  float *rows[DPL_MAX_CHANNELS], least = INFINITY, most = -INFINITY;

  for (guint i = 0; i < slab->n_channels; i++) {
    channels[i] = i;
    rows[i] = dpl_block_lead (block, i);
  }
  if (!dpl_slab_read (slab, channels, slab->n_channels, block->span, rows, error))
    return FALSE;
  for (gsize i = 0; i < block->length * block->n_leads; i++) {
    least = fminf (least, block->mv[i]);
    most = fmaxf (most, block->mv[i]);
    item->fractional |= fabsf (block->mv[i] - rintf (block->mv[i])) > 0;
  }
  item->range = most - least;

  DplSpan used = block->span;
  while (used.start < used.end && is_padding (block, (gsize) used.start))
    used.start++;
  while (used.start < used.end && is_padding (block, (gsize) used.end - 1))
    used.end--;
  item->recorded = (DplSpan){ 0, slab->length };
  if (slab->rank == 3 && block->span.end == slab->length && used.start < used.end)
    item->recorded = (DplSpan){ used.start >= least_padding ? used.start : 0,
                                slab->length - used.end >= least_padding ? used.end : slab->length };
  return TRUE;
}

static gboolean
describe (DplRecording *recording, const DplOpening *opening, hid_t file, GError **error)
{
  const Item *item = recording->source;
  DplSlab *slab = item->slab;
  g_auto (GStrv) names = find_names (file, slab), units = find_texts (file, slab->dataset, "unit units");
  const double rate_hz = dpl_opening_choose_rate (opening, find_rate (file, slab->dataset), recording->warnings);
  double unit_mv =
      dpl_opening_choose_unit (opening, units != NULL ? dpl_unit_to_mv (units[0]) : 0, recording->warnings);

  if (unit_mv == 0)
    unit_mv = dpl_guess_unit (item->range, item->fractional, recording->warnings);
  if (!dpl_opening_require (
          opening, dpl_opening_find_missing (opening, rate_hz, unit_mv, names != NULL ? 0 : slab->n_channels),
          error))
    return FALSE;
  slab->factor = unit_mv > 0 ? unit_mv : 1;
  for (guint i = 0; i < slab->n_channels; i++)
    dpl_recording_add_channel (recording, names != NULL ? names[i] : NULL, NULL,
                               rate_hz > 0 ? rate_hz : DPL_PREVIEW_RATE_HZ, slab->length);
  if (dpl_span_length (item->recorded) < slab->length)
    dpl_warn (recording->warnings, "padding",
              _ ("The zeros that pad the recording to the array’s length are left as a gap."));
  return TRUE;
}

DplRecording *
dpl_array_read (const DplOpening *opening, GError **error)
{
  Item *item = g_new0 (Item, 1);
  g_autoptr (DplRecording) recording = dpl_recording_new ("HDF5 array", read_item, item, free_item);
  g_auto (DplHid) file = dpl_hdf5_open_file (opening->input->path, error);
  const guint number = MAX (opening->options.item, 1);
  guint n_items = 0;

  if (file >= 0 && is_dipole_file (file))
    return dpl_refuse (error, DPL_ERROR_NO_WAVEFORM, _ ("It holds Dipole’s results, and no recording"));
  if (file < 0 || (item->slab = find_array (file, &n_items, error)) == NULL ||
      !dpl_check_channel_count (item->slab->n_channels, error))
    return NULL;
  if (number > n_items)
    return dpl_refuse (error, DPL_ERROR_INVALID, _ ("It has no recording %u; the last is %u"), number, n_items);
  item->slab->item = number - 1;
  if (!survey (item, error) || !describe (recording, opening, file, error))
    return NULL;
  if (n_items > 1) {
    g_autofree char *file_name = g_filename_display_basename (opening->input->path);

    recording->name = g_strdup_printf ("%s #%u", file_name, number);
  }
  if (n_items > 1 && opening->options.item == 0)
    dpl_warn (recording->warnings, "first-item",
              _ ("This is the first of the file’s %u recordings; --item chooses another."), n_items);
  return g_steal_pointer (&recording);
}
