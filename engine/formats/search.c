/* Finding the recordings under a folder. */
#include "engine/formats/reader.h"
#include "engine/formats/wfdb/header.h"

#include <string.h>
#include <sys/stat.h>

typedef struct {
  GPtrArray *found;
  GHashTable *visited; /* folders, so that links in a circle end */
  GHashTable *parts;   /* files that belong to a WFDB record, and are not listed themselves */
  const DplJob *job;
} Search;

static int
compare_paths (gconstpointer a, gconstpointer b)
{
  return strcmp (*(const char *const *) a, *(const char *const *) b);
}

static void
note_parts (Search *search, const char *folder, const char *header_path)
{
  g_autoptr (DplWfdbHeader) header = dpl_wfdb_header_load (header_path, NULL);

  for (guint i = 0; header != NULL && i < header->signals->len; i++)
    g_hash_table_add (search->parts,
                      g_build_filename (folder, g_array_index (header->signals, DplWfdbSignal, i).file, NULL));
  for (guint i = 0; header != NULL && i < header->segments->len; i++) {
    g_autofree char *name =
        g_strconcat (g_array_index (header->segments, DplWfdbSegmentLine, i).name, ".hea", NULL);
    g_autofree char *path = g_build_filename (folder, name, NULL);

    if (!g_str_equal (path, header_path))
      g_hash_table_add (search->parts, g_steal_pointer (&path));
  }
}

static void
consider_file (Search *search, const char *folder, const char *path)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DplOpening) opening =
      g_hash_table_contains (search->parts, path) ? NULL : dpl_opening_new (path, NULL, NULL, &error);
  const DplFormat *format = opening != NULL ? dpl_format_recognise (opening, FALSE) : NULL;
  const gboolean listed = format != NULL && (format->is_listed == NULL || format->is_listed (opening));

  /* An unreadable file or a broken header is listed, so that it is reported and not silently missed. */
  if (listed || g_error_matches (error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED) ||
      g_str_has_suffix (path, ".hea"))
    g_ptr_array_add (search->found, g_strdup (path));
  if (listed && format->read == dpl_wfdb_read)
    note_parts (search, folder, path);
}

/* Headers come first, so that their signal files need not be looked into. */
static GPtrArray *
list_folder (const char *folder, GError **error)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, error);

  if (listing == NULL)
    return NULL;

  GPtrArray *paths = g_ptr_array_new_with_free_func (g_free), *others = g_ptr_array_new ();
  for (const char *name; (name = g_dir_read_name (listing)) != NULL;)
    if (*name != '.')
      g_ptr_array_add (g_str_has_suffix (name, ".hea") ? paths : others, g_build_filename (folder, name, NULL));
  g_ptr_array_extend_and_steal (paths, others);
  return paths;
}

static gboolean
is_first_visit (Search *search, const struct stat *status)
{
  return g_hash_table_add (search->visited, g_strdup_printf ("%" G_GUINT64_FORMAT ":%" G_GUINT64_FORMAT,
                                                             (guint64) status->st_dev, (guint64) status->st_ino));
}

static gboolean
search_folder (Search *search, const char *folder, gboolean top, GError **error)
{
  struct stat status;

  if (stat (folder, &status) == 0 && !is_first_visit (search, &status))
    return TRUE;

  g_autoptr (GPtrArray) paths = list_folder (folder, top ? error : NULL);
  if (paths == NULL && !top)
    g_ptr_array_add (search->found, g_strdup (folder));
  for (guint i = 0; paths != NULL && i < paths->len; i++) {
    if (!dpl_job_step (search->job, 0, error))
      return FALSE;
    if (stat (paths->pdata[i], &status) != 0)
      continue;
    if (S_ISDIR (status.st_mode) && !search_folder (search, paths->pdata[i], FALSE, error))
      return FALSE;
    if (S_ISREG (status.st_mode))
      consider_file (search, folder, paths->pdata[i]);
  }
  return paths != NULL || !top;
}

GPtrArray *
dpl_formats_search_folder (const char *folder, const DplJob *job, GError **error)
{
  g_autoptr (GPtrArray) found = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GHashTable) visited = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) parts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Search search = { found, visited, parts, job };

  if (!search_folder (&search, folder, TRUE, error))
    return NULL;
  for (guint i = found->len; i-- > 0;)
    if (g_hash_table_contains (parts, found->pdata[i]))
      g_ptr_array_remove_index_fast (found, i);
  g_ptr_array_sort (found, compare_paths);
  return g_steal_pointer (&found);
}
