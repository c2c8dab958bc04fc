/* The options that several commands share. */
#pragma once

#include "app/cli/command.h"
#include "engine/study/analysis.h"

/* Parses a flag's text, and leaves `value` as it is if that is NULL. Returns FALSE after saying what was wrong. */
gboolean dpl_option_take_number (const DplCommand *command, const char *flag, const char *text, double least,
                                 double most, double *value);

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
