#include "app/telemetry/centre/throttle.h"

/* The tight limit is on a login from one address, so that a stranger cannot easily lock a clinician out. */
enum { BY_BOTH, BY_ADDRESS, BY_LOGIN, N_COUNTS };
static const guint limits[N_COUNTS] = { 5, 30, 100 };

typedef struct {
  gint64 since_us;
  guint n_attempts;
} Count;

struct DplThrottle {
  GHashTable *counts;
};

DplThrottle *
dpl_throttle_new (void)
{
  DplThrottle *throttle = g_new (DplThrottle, 1);

  throttle->counts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  return throttle;
}

void
dpl_throttle_free (DplThrottle *throttle)
{
  g_hash_table_unref (throttle->counts);
  g_free (throttle);
}

static gboolean
is_spent (gpointer key, gpointer value, gpointer user_data)
{
  const Count *count = value;

  return count->n_attempts == 0 ||
         g_get_monotonic_time () - count->since_us > DPL_THROTTLE_WINDOW_S * G_TIME_SPAN_SECOND;
}

static void
find_counts (DplThrottle *throttle, const char *login, const char *address, Count *counts[N_COUNTS])
{
  g_autofree char *folded = g_ascii_strdown (login, -1);

  g_hash_table_foreach_remove (throttle->counts, is_spent, NULL);
  for (guint i = 0; i < N_COUNTS; i++) {
    g_autofree char *key =
        g_strdup_printf ("%u %s %s", i, i == BY_LOGIN ? "" : address, i == BY_ADDRESS ? "" : folded);

    counts[i] = g_hash_table_lookup (throttle->counts, key);
    if (counts[i] == NULL) {
      counts[i] = g_memdup2 (&(Count){ g_get_monotonic_time () }, sizeof (Count));
      g_hash_table_insert (throttle->counts, g_steal_pointer (&key), counts[i]);
    }
  }
}

gboolean
dpl_throttle_attempt (DplThrottle *throttle, const char *login, const char *address)
{
  Count *counts[N_COUNTS];

  find_counts (throttle, login, address, counts);
  for (guint i = 0; i < N_COUNTS; i++)
    if (counts[i]->n_attempts >= limits[i])
      return FALSE;
  for (guint i = 0; i < N_COUNTS; i++)
    counts[i]->n_attempts++;
  return TRUE;
}

void
dpl_throttle_forgive (DplThrottle *throttle, const char *login, const char *address)
{
  Count *counts[N_COUNTS];

  find_counts (throttle, login, address, counts);
  for (guint i = 0; i < N_COUNTS; i++)
    counts[i]->n_attempts -= counts[i]->n_attempts > 0;
}
