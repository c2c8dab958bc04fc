/* The limit on wrong passwords. An attempt counts from its start, so many at once gain nothing. */
#pragma once

#include <glib.h>

#define DPL_THROTTLE_WINDOW_S 300

typedef struct DplThrottle DplThrottle;

DplThrottle *dpl_throttle_new (void);
void dpl_throttle_free (DplThrottle *throttle);

/* Returns FALSE, and counts nothing, if the login or the address has used up its attempts. */
gboolean dpl_throttle_attempt (DplThrottle *throttle, const char *login, const char *address);

/* Takes back an attempt that proved right. */
void dpl_throttle_forgive (DplThrottle *throttle, const char *login, const char *address);
