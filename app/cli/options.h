/* The options that several commands share. */
#pragma once

#include "engine/study/analysis.h"

/* --rate, --unit, --names and --item. `options` starts zeroed. */
GOptionGroup *dpl_options_for_opening (DplOpenOptions *options);

/* The analysis settings that were given as flags. Starts zeroed. */
typedef struct {
  GHashTable *given; /* key to text */
} DplSettingFlags;

/* A flag for every analysis setting, or for those of the NULL-ended `keys`. */
GOptionGroup *dpl_options_for_settings (DplSettingFlags *flags, const char *const *keys);

/* Puts the given flags over `settings`, which are the defaults or a saved study's. */
void dpl_setting_flags_apply (const DplSettingFlags *flags, DplSettings *settings);
void dpl_setting_flags_clear (DplSettingFlags *flags);

/* Opens a recording or a study, and analyses it with the given flags. */
DplResult *dpl_analyse_with_flags (const char *path, const DplOpenOptions *opening, const DplSettingFlags *flags,
                                   const DplJob *job, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DplSettingFlags, dpl_setting_flags_clear)
