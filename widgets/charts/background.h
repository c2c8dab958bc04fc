/* A value that is worked out from a result on another thread when it is first asked for, one job at a time. */
#pragma once

#include "engine/study/result.h"

typedef gpointer (*DplBackgroundWork) (DplResult *result, gconstpointer options, GError **error);
typedef void (*DplBackgroundReady) (gpointer user_data);

typedef struct DplBackground DplBackground;

/* `ready` is called on the main thread when there is a new value or error, and never after freeing. */
DplBackground *dpl_background_new (DplBackgroundWork work, GDestroyNotify free_value, DplBackgroundReady ready,
                                   gpointer user_data);
void dpl_background_free (DplBackground *self);

/* The newest value, which may be for an earlier result or other options while that for these is being worked out;
 * NULL if there is none. The options are compared by their bytes. With `now`, the work is done at once. */
gpointer dpl_background_get (DplBackground *self, DplResult *result, gconstpointer options, gsize options_size,
                             gboolean now);

/* Why the newest job gave no value, or NULL. */
const GError *dpl_background_get_error (const DplBackground *self);

/* Call when the result changes: what came from another source is dropped. `result` may be NULL. */
void dpl_background_follow (DplBackground *self, const DplResult *result);
