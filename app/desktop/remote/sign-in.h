/* The remote window's first page. It remembers the centre and the login, and never the password.
 *
 * Signal: "signed-in" (DplRemoteSession *). */
#pragma once

#include <adwaita.h>

#define DPL_TYPE_SIGN_IN (dpl_sign_in_get_type ())
G_DECLARE_FINAL_TYPE (DplSignIn, dpl_sign_in, DPL, SIGN_IN, AdwBin)

/* `problem`, which may be NULL, says why the user is back here. */
GtkWidget *dpl_sign_in_new (GSettings *preferences, const char *problem);
