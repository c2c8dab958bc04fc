/* _(), N_(), C_() and dpl_ngettext() in Dipole's own text domain. */
#pragma once

#include "config.h"

#include <glib/gi18n-lib.h>

#define dpl_ngettext(singular, plural, n) dngettext (GETTEXT_PACKAGE, singular, plural, (gulong) (n))
