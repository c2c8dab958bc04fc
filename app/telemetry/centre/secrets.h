/* Passwords and tokens. The centre keeps only their hashes. */
#pragma once

#include <glib.h>

/* 256 random bits, in hexadecimal. */
char *dpl_token_new (void);

/* `purpose` keeps the hashes of one token apart. */
char *dpl_token_hash (const char *token, const char *purpose);

/* In a time that tells nothing of where they differ. Either may be NULL, which equals nothing. */
gboolean dpl_secret_equal (const char *a, const char *b);

gboolean dpl_password_check_strength (const char *password, GError **error);

/* Argon2id: each takes 64 MiB and a tenth of a second. NULL if memory is short. */
char *dpl_password_hash (const char *password);

/* A NULL `hash` fails in the same time, so that an unknown login does not show. */
gboolean dpl_password_verify (const char *password, const char *hash);
