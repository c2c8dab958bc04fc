#include "app/telemetry/centre/secrets.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"

#include <sodium.h>
#include <string.h>

#define TOKEN_BYTES 32
#define MIN_PASSWORD 10
#define MAX_PASSWORD 256

static char *
to_hex (const guint8 bytes[TOKEN_BYTES])
{
  return sodium_bin2hex (g_malloc (2 * TOKEN_BYTES + 1), 2 * TOKEN_BYTES + 1, bytes, TOKEN_BYTES);
}

char *
dpl_token_new (void)
{
  guint8 bytes[TOKEN_BYTES];

  randombytes_buf (bytes, sizeof bytes);
  return to_hex (bytes);
}

char *
dpl_token_hash (const char *token, const char *purpose)
{
  g_autofree char *text = g_strjoin (":", purpose, token, NULL);
  guint8 bytes[TOKEN_BYTES];

  crypto_generichash (bytes, sizeof bytes, (const guint8 *) text, strlen (text), NULL, 0);
  return to_hex (bytes);
}

gboolean
dpl_secret_equal (const char *a, const char *b)
{
  return a != NULL && b != NULL && strlen (a) == strlen (b) && sodium_memcmp (a, b, strlen (a)) == 0;
}

gboolean
dpl_password_check_strength (const char *password, GError **error)
{
  const glong length = password != NULL && g_utf8_validate (password, -1, NULL) ? g_utf8_strlen (password, -1) : 0;

  return (length >= MIN_PASSWORD && length <= MAX_PASSWORD) ||
         dpl_fail (error, DPL_ERROR_INVALID, _ ("A password needs from %d to %d characters"), MIN_PASSWORD,
                   MAX_PASSWORD);
}

char *
dpl_password_hash (const char *password)
{
  char hash[crypto_pwhash_STRBYTES];

  return crypto_pwhash_str_alg (hash, password, strlen (password), crypto_pwhash_OPSLIMIT_INTERACTIVE,
                                crypto_pwhash_MEMLIMIT_INTERACTIVE, crypto_pwhash_ALG_ARGON2ID13) == 0
             ? g_strdup (hash)
             : NULL;
}

gboolean
dpl_password_verify (const char *password, const char *hash)
{
  if (hash == NULL)
    g_free (dpl_password_hash (password));
  return hash != NULL && crypto_pwhash_str_verify (hash, password, strlen (password)) == 0;
}
