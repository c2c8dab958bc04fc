/* A quick, repeatable stand-in for fuzzing: every parser on damaged copies of its seeds. */
#include "tests/fuzz/exercise.h"

#include <gio/gio.h>
#include <string.h>

#define MUTANTS_PER_SEED 60
#define HEADER_BYTES 1600 /* where most of the damage is done */

static void
mutate (GByteArray *bytes, GRand *random)
{
  static const char *const extremes[] = {
    "\xff\xff\xff\xff", "\xff\xff\xff\x7f", "\x01\x80", "-1", "99999999", "1e308", "nan", "0", "\n", "<"
  };
  const guint reach = g_rand_boolean (random) ? MIN (bytes->len, HEADER_BYTES) : bytes->len;
  const guint at = (guint) g_rand_int_range (random, 0, (gint32) reach), choice = g_rand_int (random);
  const char *extreme = extremes[choice / 8 % G_N_ELEMENTS (extremes)];

  if (choice % 8 == 0)
    g_byte_array_set_size (bytes, at + 1);
  else if (choice % 8 == 1)
    g_byte_array_remove_range (bytes, at, MIN (bytes->len - at - 1, 1 + choice / 8 % 16));
  else if (choice % 8 < 5)
    bytes->data[at] ^= 1 << (choice / 8 % 8);
  else
    memcpy (bytes->data + at, extreme, MIN (strlen (extreme), bytes->len - at));
}

static void
test_parser (gconstpointer seeds)
{
  g_autofree char *parser = g_path_get_basename (seeds), *folder = g_dir_make_tmp (NULL, NULL);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  guint outcomes[EXERCISE_OPENED + 1] = { 0 };

  for (guint index = 0;; index++) {
    g_autofree char *path = g_strdup_printf ("%s/seed-%u", (const char *) seeds, index), *seed = NULL;
    gsize size = 0;

    if (!g_file_get_contents (path, &seed, &size, NULL))
      break;
    g_assert_cmpint (exercise (parser, folder, (const guint8 *) seed, size), ==, EXERCISE_OPENED);
    for (guint i = 0; i < MUTANTS_PER_SEED; i++) {
      g_autoptr (GByteArray) bytes = g_byte_array_append (g_byte_array_new (), (const guint8 *) seed, (guint) size);

      for (guint k = 0; k <= i % 4; k++)
        mutate (bytes, random);
      outcomes[exercise (parser, folder, bytes->data, bytes->len)]++;
    }
  }
  g_assert_cmpuint (outcomes[EXERCISE_OPENED], >, 0);
  g_assert_cmpuint (outcomes[EXERCISE_REFUSED], >, 0);
  exercise_remove_folder (folder);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  g_autofree char *seeds = g_dir_make_tmp (NULL, NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (GSubprocess) generator =
      g_subprocess_new (G_SUBPROCESS_FLAGS_NONE, &error, "/usr/bin/python3", SAMPLES_SCRIPT, seeds, NULL);

  g_assert_no_error (error);
  g_assert_true (g_subprocess_wait_check (generator, NULL, NULL));
  for (guint i = 0; exercise_get_parser (i) != NULL; i++) {
    g_autofree char *name = g_strconcat ("/mutations/", exercise_get_parser (i), NULL);

    g_test_add_data_func_full (name, g_build_filename (seeds, exercise_get_parser (i), NULL), test_parser, g_free);
  }

  const int status = g_test_run ();
  exercise_remove_folder (seeds);
  return status;
}
