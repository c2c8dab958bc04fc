/* Replacing a file all at once: it is written under another name beside it, and takes its place only when whole. */
#pragma once

#include <gio/gio.h>

typedef struct {
  char *path;
  char *temporary; /* exists, empty: write to this, and close it */
} DplAtomicFile;

/* A `path` that is a device or a pipe is written directly. */
DplAtomicFile *dpl_atomic_file_new (const char *path, GError **error);

/* Flushes the temporary file to disk and renames it. */
gboolean dpl_atomic_file_commit (DplAtomicFile *file, GError **error);

/* Removes the temporary file, unless it was committed. */
void dpl_atomic_file_free (DplAtomicFile *file);

gboolean dpl_atomic_file_set_contents (const char *path, const void *data, gsize size, GError **error);

/* Whether both exist and are the same file, however they are spelt. */
gboolean dpl_paths_are_one_file (const char *a, const char *b);

/* Sets a G_IO_ERROR that says "It cannot be written: " and the system's reason. Returns FALSE. */
gboolean dpl_fail_with_errno (GError **error, int number);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplAtomicFile, dpl_atomic_file_free)
