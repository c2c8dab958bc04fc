/* Preloaded under the sanitizers, so that two things that libraries do by design are not reported as leaks. */
#include <dlfcn.h>
#include <sanitizer/lsan_interface.h>
#include <stdbool.h>

#define EXPORTED __attribute__ ((visibility ("default")))

EXPORTED void __sanitizer_malloc_hook (const void *block, size_t size);

static bool libraries_loaded;

/* A preloaded library is initialised after the others. */
__attribute__ ((constructor)) static void
note_libraries_loaded (void)
{
  libraries_loaded = true;
}

/* GLib makes its table of quarks as it is loaded, and abandons it once it is full. */
void
__sanitizer_malloc_hook (const void *block, size_t size)
{
  if (!libraries_loaded)
    __lsan_ignore_object (block);
}

/* Mesa's driver is unloaded once OpenGL has been probed, while it still holds memory. */
EXPORTED int
dlclose (void *handle)
{
  return 0;
}
