/* Reading a training set from files and folders. */
#include "engine/training/training.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/leads/small-file.h"
#include "engine/quality/quality.h"

#include <string.h>

#define MAX_TABLE_BYTES (64 << 20)

typedef struct {
  char *path;
  guint item; /* of a file that holds many; else 0 */
  char *patient;
  gboolean simulated;
  DplExample *example;
  GError *error;
} Entry;

typedef struct {
  GArray *entries;
  GHashTable *patients; /* record to identifier */
  DplOpenOptions options;
  const DplTrainingPlan *plan;
  DplJob quiet;
} Gathering;

static void
entry_clear (gpointer data)
{
  Entry *entry = data;

  g_free (entry->path);
  g_free (entry->patient);
  g_free (entry->example);
  g_clear_error (&entry->error);
}

/* A file's name without its folder or extension. */
static char *
get_record_name (const char *path)
{
  char *name = g_path_get_basename (path), *dot = strrchr (name, '.');

  if (dot != NULL && dot != name)
    *dot = '\0';
  return name;
}

static gboolean
add_patient (const char *const *cells, guint line, gpointer table, GError **error)
{
  if (*cells[0] != '\0' && *cells[1] != '\0') {
    g_hash_table_insert (table, g_strdup (cells[0]), g_strdup (cells[1]));
    g_hash_table_insert (table, get_record_name (cells[0]), g_strdup (cells[1]));
  }
  return TRUE;
}

static char *
find_patient (const Gathering *gathering, const Entry *entry, const DplRecording *recording)
{
  g_autofree char *record = get_record_name (entry->path), *full = g_canonicalize_filename (entry->path, NULL);
  g_autofree char *folder = g_path_get_dirname (full), *folder_name = g_path_get_basename (folder);
  g_autofree char *number = g_strdup_printf ("%u", entry->item);
  const char *id = g_hash_table_lookup (gathering->patients, entry->item > 0 ? number : record);
  const char *after = g_ascii_strncasecmp (folder_name, "patient", 7) == 0 ? folder_name + 7 : "";

  if (id != NULL || (id = recording->patient.id) != NULL)
    return g_strconcat ("id ", id, NULL);
  if (strpbrk (after, "0123456789") != NULL)
    return g_strconcat ("folder ", folder, NULL);
  return g_strdup_printf ("file %s %u", full, entry->item);
}

static DplRecording *
open_entry (const Gathering *gathering, const Entry *entry, GError **error)
{
  DplOpenOptions options = gathering->options;

  options.item = MAX (entry->item, options.item);
  return dpl_formats_open (entry->path, &options, &gathering->quiet, error);
}

/* Limb leads that disagree mean that the leads have different scales, and so would teach wrong weights. */
static gboolean
check_scale (const DplRecording *recording, GError **error)
{
  g_autoptr (GPtrArray) warnings = dpl_warnings_new ();

  dpl_quality_check_leads (recording, (DplSpan){ 0, recording->length }, warnings);

  const DplWarning *warning = dpl_warnings_find (warnings, "einthoven");
  return warning == NULL || dpl_fail (error, DPL_ERROR_INVALID, "%s", warning->message);
}

static gboolean
read_entry (gsize index, gpointer data, GError **error)
{
  const Gathering *gathering = data;
  Entry *entry = &g_array_index (gathering->entries, Entry, index);
  g_autoptr (DplRecording) recording = open_entry (gathering, entry, &entry->error);

  if (recording != NULL && check_scale (recording, &entry->error)) {
    entry->patient = find_patient (gathering, entry, recording);
    entry->simulated = recording->simulated;
    entry->example = dpl_example_new (recording, (DplSpan){ 0, recording->length }, gathering->plan,
                                      &gathering->quiet, &entry->error);
  }
  return !g_cancellable_set_error_if_cancelled (gathering->quiet.cancellable, error);
}

static void
add_file (Gathering *gathering, const char *path)
{
  const guint n_items = gathering->options.item > 0 ? 1 : dpl_formats_count_items (path);

  for (guint item = 1; item <= MAX (n_items, 1); item++) {
    const Entry entry = { g_strdup (path), n_items > 1 ? item : 0 };

    g_array_append_val (gathering->entries, entry);
  }
}

static gboolean
list_entries (Gathering *gathering, const char *const *paths, GError **error)
{
  for (const char *const *path = paths; *path != NULL; path++) {
    const gboolean is_folder = g_file_test (*path, G_FILE_TEST_IS_DIR);
    g_autoptr (GPtrArray) found = is_folder ? dpl_formats_search_folder (*path, &gathering->quiet, error) : NULL;

    if (is_folder && found == NULL) {
      g_prefix_error (error, "%s: ", *path);
      return FALSE;
    }
    if (!is_folder)
      add_file (gathering, *path);
    for (guint i = 0; is_folder && i < found->len; i++)
      add_file (gathering, found->pdata[i]);
  }
  return TRUE;
}

/* Takes the entries' examples, numbering their patients. Returns one of the entries that could be used. */
static const Entry *
collect (DplTrainingSet *set, GArray *entries, GPtrArray *warnings)
{
  g_autoptr (GHashTable) numbers = g_hash_table_new (g_str_hash, g_str_equal);
  const Entry *used = NULL;

  for (guint i = 0; i < entries->len; i++) {
    Entry *entry = &g_array_index (entries, Entry, i);
    g_autofree char *shown = g_filename_display_name (entry->path);

    if (entry->example == NULL) {
      dpl_warn (warnings, "left_out", _ ("%s is left out. %s"), shown, entry->error->message);
      continue;
    }
    if (!g_hash_table_contains (numbers, entry->patient))
      g_hash_table_insert (numbers, entry->patient, GUINT_TO_POINTER (set->n_patients++));
    entry->example->group = GPOINTER_TO_UINT (g_hash_table_lookup (numbers, entry->patient));
    g_ptr_array_add (set->examples, g_steal_pointer (&entry->example));
    set->n_simulated += entry->simulated;
    used = entry;
  }
  set->n_recordings = set->examples->len;
  set->n_groups = set->n_patients;
  return used;
}

static gboolean
halve (DplTrainingSet *set, const Gathering *gathering, const Entry *entry, GError **error)
{
  g_autoptr (DplRecording) recording = open_entry (gathering, entry, error);

  g_ptr_array_set_size (set->examples, 0);
  for (gint64 half = 0; recording != NULL && half < 2; half++) {
    const DplSpan span = { half * recording->length / 2, (half + 1) * recording->length / 2 };
    DplExample *example = dpl_example_new (recording, span, gathering->plan, &gathering->quiet, error);

    if (example == NULL)
      break;
    g_ptr_array_add (set->examples, example);
  }
  g_prefix_error (error, _ ("%s cannot be cut in two to check the fit. "), entry->path);
  return set->examples->len == 2;
}

static void
weigh_groups (DplTrainingSet *set)
{
  DplExample **examples = (DplExample **) set->examples->pdata;
  g_autofree guint *sizes = g_new0 (guint, set->examples->len);

  if (set->n_patients == 1) {
    set->grouping = set->n_recordings == 1 ? DPL_GROUPS_HALVES : DPL_GROUPS_RECORDINGS;
    for (set->n_groups = 0; set->n_groups < set->examples->len; set->n_groups++)
      examples[set->n_groups]->group = set->n_groups;
  }
  for (guint i = 0; i < set->examples->len; i++)
    sizes[examples[i]->group]++;
  for (guint i = 0; i < set->examples->len; i++)
    examples[i]->weight = 1.0 / sizes[examples[i]->group];
}

DplTrainingSet *
dpl_training_set_read (const char *const *paths, const DplOpenOptions *options, const char *patients,
                       const DplTrainingPlan *plan, GPtrArray *warnings, const DplJob *job, GError **error)
{
  g_autoptr (GArray) entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  g_autoptr (GHashTable) table = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr (DplTrainingSet) set = g_new0 (DplTrainingSet, 1);
  Gathering gathering = { entries,
                          table,
                          options != NULL ? *options : (DplOpenOptions){ 0 },
                          plan,
                          { .cancellable = job != NULL ? job->cancellable : NULL, .n_threads = 1 } };

  g_array_set_clear_func (entries, entry_clear);
  set->examples = g_ptr_array_new_with_free_func (g_free);
  if (patients != NULL &&
      !dpl_small_table_read (patients, MAX_TABLE_BYTES, "record,patient_id", add_patient, table, error)) {
    g_prefix_error (error, "%s: ", patients);
    return NULL;
  }
  if (!list_entries (&gathering, paths, error) ||
      !dpl_job_for_each (job, entries->len, read_entry, &gathering, error))
    return NULL;

  const Entry *used = collect (set, entries, warnings);
  if (used == NULL) {
    dpl_fail (error, DPL_ERROR_TOO_LITTLE, _ ("There is no recording that can be trained on"));
    return NULL;
  }
  if (set->n_recordings == 1 && !halve (set, &gathering, used, error))
    return NULL;
  weigh_groups (set);
  return g_steal_pointer (&set);
}

void
dpl_training_set_free (DplTrainingSet *set)
{
  if (set == NULL)
    return;
  g_ptr_array_unref (set->examples);
  g_free (set);
}
