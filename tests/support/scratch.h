/* An empty folder for each test. GLib's own G_TEST_OPTION_ISOLATE_DIRS leaks, which LeakSanitizer reports. */
#pragma once

#include <ftw.h>
#include <glib.h>
#include <stdio.h>

static inline int
scratch_remove_entry (const char *path, const struct stat *status, int kind, struct FTW *place)
{
  return remove (path);
}

static inline void
scratch_remove (gpointer data)
{
  char **folder = data;

  nftw (*folder, scratch_remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  g_clear_pointer (folder, g_free);
}

/* Made at the first call in a test, and removed when that test ends. */
static inline const char *
scratch_get_folder (void)
{
  static char *folder;

  if (folder == NULL) {
    folder = g_dir_make_tmp ("dipole-test-XXXXXX", NULL);
    g_assert_nonnull (folder);
    g_test_queue_destroy (scratch_remove, &folder);
  }
  return folder;
}
