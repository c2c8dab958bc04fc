/* The HDF5 library made safe to use: one thread at a time, silent, and never leaving the file that it was given.
 *
 * Each function here takes the lock itself. Hold it around any direct call to the library. */
#pragma once

#include <gio/gio.h>
#include <hdf5.h>

/* `g_autoptr (DplHdf5Lock) lock = dpl_hdf5_lock ();` holds the lock to the end of the scope. It nests. */
typedef GRecMutex DplHdf5Lock;
DplHdf5Lock *dpl_hdf5_lock (void);
void dpl_hdf5_unlock (DplHdf5Lock *lock);

/* `g_auto (DplHid) id = ...;` closes an identifier of any kind at the end of the scope, unless it is negative. */
typedef hid_t DplHid;
void dpl_hdf5_close (DplHid id);

/* Whether the first bytes of a file hold HDF5's signature. */
gboolean dpl_hdf5_has_signature (const guint8 *head, gsize size);

/* These return a negative identifier on failure. */
hid_t dpl_hdf5_open_file (const char *path, GError **error);
hid_t dpl_hdf5_create_file (const char *path, GError **error);
hid_t dpl_hdf5_create_group (hid_t parent, const char *name);

/* Closes a file that was written, once all that is in it is closed, and says whether all was stored. */
gboolean dpl_hdf5_finish_file (hid_t *file, GError **error);

/* Sets the error for a failed write, with the system's reason where there is one. Returns FALSE. */
gboolean dpl_hdf5_fail_to_write (GError **error);

/* Whether `parent` has a link at the path `name`. */
gboolean dpl_hdf5_has (hid_t parent, const char *name);

/* These refuse links to other files. A dataset is also refused if it is stored in other files, needs a filter that
 * is not built in, or declares more than the file can hold. */
hid_t dpl_hdf5_open_group (hid_t parent, const char *name, GError **error);
hid_t dpl_hdf5_open_dataset (hid_t parent, const char *name, GError **error);

/* The dataset's number of dimensions, or -1, and their sizes. */
int dpl_hdf5_get_shape (hid_t dataset, hsize_t shape[H5S_MAX_RANK]);

/* Attributes. A NULL text or a NaN number is not written, and an absent one is read as such. */
gboolean dpl_hdf5_set_text (hid_t object, const char *name, const char *text);
gboolean dpl_hdf5_set_number (hid_t object, const char *name, double value);
gboolean dpl_hdf5_set_integer (hid_t object, const char *name, gint64 value);
char *dpl_hdf5_dup_text (hid_t object, const char *name);
double dpl_hdf5_get_number (hid_t object, const char *name);

/* An attribute that is a list of texts; NULL if there is none. */
GStrv dpl_hdf5_dup_texts (hid_t object, const char *name);

/* Whole small datasets. They are written with one dimension, and a NULL text as an empty one. */
gboolean dpl_hdf5_write_texts (hid_t parent, const char *name, const char *const *texts, gsize n);
gboolean dpl_hdf5_write_numbers (hid_t parent, const char *name, const double *values, gsize n);
GStrv dpl_hdf5_read_texts (hid_t parent, const char *name, GError **error);
GArray *dpl_hdf5_read_numbers (hid_t parent, const char *name, GError **error); /* of double */

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplHdf5Lock, dpl_hdf5_unlock)
G_DEFINE_AUTO_CLEANUP_FREE_FUNC (DplHid, dpl_hdf5_close, H5I_INVALID_HID)
