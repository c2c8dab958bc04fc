#include "engine/formats/hdf5-util.h"

#include "engine/base/atomic-file.h"
#include "engine/formats/reader.h"

#include <errno.h>
#include <string.h>

#define MOST_COMPRESSION 1100.0 /* deflate reaches 1032 to 1 */
#define MAX_CHUNK_BYTES (128.0 * (1 << 20))
#define MAX_LIST_BYTES (256.0 * (1 << 20))
#define CHUNK_CACHE_BYTES (16 << 20)

DplHdf5Lock *
dpl_hdf5_lock (void)
{
  static GRecMutex mutex;
  static gboolean initialised;

  g_rec_mutex_lock (&mutex);
  if (!initialised) {
    /* The library's own clean-up at exit crashes on a file that could not be flushed to a full disk. */
    H5dont_atexit ();
    H5PLset_loading_state (0);
    initialised = TRUE;
  }
  /* Each thread has its own handler. */
  H5Eset_auto2 (H5E_DEFAULT, NULL, NULL);
  return &mutex;
}

void
dpl_hdf5_unlock (DplHdf5Lock *lock)
{
  H5Eclear2 (H5E_DEFAULT);
  g_rec_mutex_unlock (lock);
}

void
dpl_hdf5_close (DplHid id)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();

  if (id >= 0)
    H5Idec_ref (id);
}

gboolean
dpl_hdf5_has_signature (const guint8 *head, gsize size)
{
  static const char signature[] = "\211HDF\r\n\032\n";

  /* It may follow a user block, as in MATLAB's files. */
  for (gsize offset = 0; offset + strlen (signature) <= size; offset = MAX (2 * offset, 512))
    if (memcmp (head + offset, signature, strlen (signature)) == 0)
      return TRUE;
  return FALSE;
}

/* Files are replaced whole and never changed in place, so they need no locks, which network drives often lack. */
static hid_t
new_file_access (void)
{
  const hid_t access = H5Pcreate (H5P_FILE_ACCESS);

  H5Pset_file_locking (access, FALSE, TRUE);
  return access;
}

hid_t
dpl_hdf5_open_file (const char *path, GError **error)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  g_auto (DplHid) access = new_file_access ();
  const hid_t file = H5Fopen (path, H5F_ACC_RDONLY, access);

  if (file < 0)
    dpl_fail (error, DPL_ERROR_DAMAGED, _ ("It is an HDF5 file that is cut short or damaged"));
  return file;
}

hid_t
dpl_hdf5_create_file (const char *path, GError **error)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  g_auto (DplHid) access = new_file_access ();

  /* The layout of HDF5 1.8 has checksums on its structure, and every reader in use knows it. */
  H5Pset_libver_bounds (access, H5F_LIBVER_V18, H5F_LIBVER_V18);

  const hid_t file = H5Fcreate (path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
  if (file < 0)
    dpl_hdf5_fail_to_write (error);
  return file;
}

hid_t
dpl_hdf5_create_group (hid_t parent, const char *name)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();

  return H5Gcreate2 (parent, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
}

gboolean
dpl_hdf5_finish_file (hid_t *file, GError **error)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  const gboolean flushed = H5Fflush (*file, H5F_SCOPE_LOCAL) >= 0 || dpl_hdf5_fail_to_write (error);
  const gboolean closed = H5Fclose (*file) >= 0;

  *file = H5I_INVALID_HID;
  return flushed && (closed || dpl_hdf5_fail_to_write (error));
}

gboolean
dpl_hdf5_fail_to_write (GError **error)
{
  const int number = errno;
  const gboolean telling =
      number == ENOSPC || number == EDQUOT || number == EFBIG || number == EACCES || number == EROFS;

  return dpl_fail_with_errno (error, telling ? number : EIO);
}

static herr_t
refuse_external_link (const char *parent_file, const char *parent_group, const char *child_file,
                      const char *child_object, unsigned *flags, hid_t file_access, void *refused)
{
  *(gboolean *) refused = TRUE;
  return -1;
}

static hid_t
new_link_access (hid_t kind, gboolean *refused)
{
  const hid_t access = H5Pcreate (kind);

  H5Pset_elink_cb (access, refuse_external_link, refused);
  return access;
}

gboolean
dpl_hdf5_has (hid_t parent, const char *name)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  gboolean refused = FALSE;
  g_auto (DplHid) access = new_link_access (H5P_LINK_ACCESS, &refused);

  return H5Lexists (parent, name, access) > 0;
}

static gboolean
fail_to_open (const char *name, gboolean external, GError **error)
{
  g_autofree char *shown = g_utf8_make_valid (name, -1);

  if (external)
    return dpl_fail (error, DPL_ERROR_DENIED, _ ("Its “%s” is kept in another file, which is refused for safety"),
                     shown);
  return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("Its “%s” is missing or damaged"), shown);
}

hid_t
dpl_hdf5_open_group (hid_t parent, const char *name, GError **error)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  gboolean refused = FALSE;
  g_auto (DplHid) access = new_link_access (H5P_GROUP_ACCESS, &refused);
  const hid_t group = H5Gopen2 (parent, name, access);

  if (group < 0)
    fail_to_open (name, refused, error);
  return group;
}

int
dpl_hdf5_get_shape (hid_t dataset, hsize_t shape[H5S_MAX_RANK])
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  g_auto (DplHid) space = H5Dget_space (dataset);

  return H5Sget_simple_extent_dims (space, shape, NULL);
}

static double
count_bytes (hid_t type, const hsize_t *shape, int rank)
{
  double bytes = (double) H5Tget_size (type);

  for (int i = 0; i < rank; i++)
    bytes *= (double) shape[i];
  return bytes;
}

static gboolean
check_dataset (hid_t dataset, const char *name, GError **error)
{
  g_auto (DplHid) creation = H5Dget_create_plist (dataset), type = H5Dget_type (dataset),
                  file = H5Iget_file_id (dataset);
  const H5D_layout_t layout = H5Pget_layout (creation);
  hsize_t shape[H5S_MAX_RANK], file_size = 0;
  gboolean compressed = FALSE;

  /* This comes before asking for the shape, which opens the files behind a virtual dataset. */
  if (layout == H5D_VIRTUAL || H5Pget_external_count (creation) != 0)
    return fail_to_open (name, layout != H5D_LAYOUT_ERROR, error);
  for (int i = 0; i < H5Pget_nfilters (creation); i++) {
    const H5Z_filter_t filter = H5Pget_filter2 (creation, (unsigned) i, NULL, NULL, NULL, 0, NULL, NULL);

    if (H5Zfilter_avail (filter) <= 0)
      return dpl_fail (error, DPL_ERROR_UNSUPPORTED,
                       _ ("It is compressed with HDF5 filter %d, which Dipole does not have; save it with gzip"),
                       filter);
    compressed |= filter != H5Z_FILTER_FLETCHER32 && filter != H5Z_FILTER_SHUFFLE;
  }
  if (layout == H5D_CHUNKED &&
      count_bytes (type, shape, H5Pget_chunk (creation, H5S_MAX_RANK, shape)) > MAX_CHUNK_BYTES)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("Its HDF5 chunks are larger than the limit of 128 MiB"));

  const int rank = dpl_hdf5_get_shape (dataset, shape);
  if (rank < 0 || H5Fget_filesize (file, &file_size) < 0)
    return fail_to_open (name, FALSE, error);
  if (count_bytes (type, shape, rank) > (double) file_size * (compressed ? MOST_COMPRESSION : 1))
    return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("It is cut short: it declares more than the file holds"));
  return TRUE;
}

hid_t
dpl_hdf5_open_dataset (hid_t parent, const char *name, GError **error)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  gboolean refused = FALSE;
  g_auto (DplHid) access = new_link_access (H5P_DATASET_ACCESS, &refused);

  H5Pset_chunk_cache (access, H5D_CHUNK_CACHE_NSLOTS_DEFAULT, CHUNK_CACHE_BYTES, H5D_CHUNK_CACHE_W0_DEFAULT);

  const hid_t dataset = H5Dopen2 (parent, name, access);
  if (dataset < 0 ? fail_to_open (name, refused, error) : check_dataset (dataset, name, error))
    return dataset;
  dpl_hdf5_close (dataset);
  return H5I_INVALID_HID;
}

static hid_t
new_text_type (void)
{
  const hid_t type = H5Tcopy (H5T_C_S1);

  H5Tset_size (type, H5T_VARIABLE);
  H5Tset_cset (type, H5T_CSET_UTF8);
  return type;
}

static gboolean
set_attribute (hid_t object, const char *name, hid_t type, const void *value)
{
  g_auto (DplHid) space = H5Screate (H5S_SCALAR);
  g_auto (DplHid) attribute = H5Acreate2 (object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);

  return H5Awrite (attribute, type, value) >= 0;
}

gboolean
dpl_hdf5_set_text (hid_t object, const char *name, const char *text)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  g_auto (DplHid) type = new_text_type ();

  return text == NULL || set_attribute (object, name, type, &text);
}

gboolean
dpl_hdf5_set_number (hid_t object, const char *name, double value)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();

  return isnan (value) || set_attribute (object, name, H5T_NATIVE_DOUBLE, &value);
}

gboolean
dpl_hdf5_set_integer (hid_t object, const char *name, gint64 value)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();

  return set_attribute (object, name, H5T_NATIVE_INT64, &value);
}

/* Reads all of an attribute or a dataset as `type`. Returns NULL if it is absurdly large, or cannot be read. */
static void *
read_whole (hid_t source, hid_t type, gsize *n)
{
  const gboolean is_attribute = H5Iget_type (source) == H5I_ATTR;
  g_auto (DplHid) space = is_attribute ? H5Aget_space (source) : H5Dget_space (source);
  const hssize_t n_points = H5Sget_simple_extent_npoints (space);

  if (n_points < 0 || (double) n_points * (double) H5Tget_size (type) > MAX_LIST_BYTES)
    return NULL;
  *n = (gsize) n_points;

  g_autofree void *values = g_try_malloc0 (*n * H5Tget_size (type) + 1);
  if (values == NULL ||
      (*n > 0 && (is_attribute ? H5Aread (source, type, values)
                               : H5Dread (source, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values)) < 0))
    return NULL;
  return g_steal_pointer (&values);
}

/* Texts of variable or fixed length. */
static GStrv
read_texts (hid_t source)
{
  g_auto (DplHid) stored = H5Iget_type (source) == H5I_ATTR ? H5Aget_type (source) : H5Dget_type (source);

  if (H5Tget_class (stored) != H5T_STRING)
    return NULL;

  const gboolean variable = H5Tis_variable_str (stored) > 0;
  g_auto (DplHid) type = H5Tget_native_type (stored, H5T_DIR_DEFAULT);
  const gsize size = H5Tget_size (type);
  gsize n = 0;
  g_autofree void *values = read_whole (source, type, &n);
  if (values == NULL)
    return NULL;

  GStrv texts = g_new0 (char *, n + 1);
  for (gsize i = 0; i < n; i++) {
    char *text = variable ? ((char **) values)[i] : (char *) values + i * size;

    texts[i] =
        text == NULL ? g_strdup ("") : g_utf8_make_valid (text, variable ? -1 : (gssize) strnlen (text, size));
    if (variable)
      H5free_memory (text);
  }
  return texts;
}

GStrv
dpl_hdf5_dup_texts (hid_t object, const char *name)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  g_auto (DplHid) attribute = H5Aexists (object, name) > 0 ? H5Aopen (object, name, H5P_DEFAULT) : H5I_INVALID_HID;

  return attribute >= 0 ? read_texts (attribute) : NULL;
}

char *
dpl_hdf5_dup_text (hid_t object, const char *name)
{
  g_auto (GStrv) texts = dpl_hdf5_dup_texts (object, name);

  return texts != NULL ? g_strdup (texts[0]) : NULL;
}

double
dpl_hdf5_get_number (hid_t object, const char *name)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  g_auto (DplHid) attribute = H5Aexists (object, name) > 0 ? H5Aopen (object, name, H5P_DEFAULT) : H5I_INVALID_HID;
  gsize n = 0;
  g_autofree double *values = attribute >= 0 ? read_whole (attribute, H5T_NATIVE_DOUBLE, &n) : NULL;

  return values != NULL && n == 1 ? values[0] : NAN;
}

static gboolean
write_list (hid_t parent, const char *name, hid_t type, const void *values, hsize_t n)
{
  g_auto (DplHid) space = H5Screate_simple (1, &n, NULL);
  g_auto (DplHid) dataset = H5Dcreate2 (parent, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);

  return dataset >= 0 && (n == 0 || (H5Dwrite (dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0 &&
                                     H5Dflush (dataset) >= 0));
}

gboolean
dpl_hdf5_write_texts (hid_t parent, const char *name, const char *const *texts, gsize n)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  g_auto (DplHid) type = new_text_type ();
  g_autofree const char **filled = g_new (const char *, n + 1);

  for (gsize i = 0; i < n; i++)
    filled[i] = texts[i] != NULL ? texts[i] : "";
  return write_list (parent, name, type, filled, n);
}

gboolean
dpl_hdf5_write_numbers (hid_t parent, const char *name, const double *values, gsize n)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();

  return write_list (parent, name, H5T_NATIVE_DOUBLE, values, n);
}

GStrv
dpl_hdf5_read_texts (hid_t parent, const char *name, GError **error)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  g_auto (DplHid) dataset = dpl_hdf5_open_dataset (parent, name, error);
  GStrv texts = dataset >= 0 ? read_texts (dataset) : NULL;

  if (dataset >= 0 && texts == NULL)
    fail_to_open (name, FALSE, error);
  return texts;
}

GArray *
dpl_hdf5_read_numbers (hid_t parent, const char *name, GError **error)
{
  g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();
  g_auto (DplHid) dataset = dpl_hdf5_open_dataset (parent, name, error);
  gsize n = 0;
  g_autofree double *values = dataset >= 0 ? read_whole (dataset, H5T_NATIVE_DOUBLE, &n) : NULL;

  if (dataset >= 0 && values == NULL)
    fail_to_open (name, FALSE, error);
  return values != NULL ? g_array_append_vals (g_array_new (FALSE, FALSE, sizeof (double)), values, (guint) n)
                        : NULL;
}
