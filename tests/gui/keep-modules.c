/* Preloaded under the sanitizers. Mesa's driver is unloaded once OpenGL has been probed, and what it still holds
 * would then be reported as leaked. */
#include <dlfcn.h>

__attribute__ ((visibility ("default"))) int
dlclose (void *handle)
{
  return 0;
}
