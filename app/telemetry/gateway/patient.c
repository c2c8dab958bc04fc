#include "app/telemetry/gateway/patient.h"

#include "app/telemetry/common/program.h"
#include "app/telemetry/common/review.h"
#include "engine/base/i18n.h"

#include <glib-unix.h>
#include <glib/gstdio.h>

#define PRESSES "presses"
#define MESSAGES "messages.json"
#define VERSION 1
#define MAX_MESSAGES 200

gboolean
dpl_button_press (const char *folder, GError **error)
{
  const DplUid uid = dpl_uid_new ();
  g_autofree char *presses = g_build_filename (folder, PRESSES, NULL),
                  *path = g_build_filename (presses, uid.hex, NULL);
  g_autoptr (JsonObject) press = dpl_json_new ("i", "time_ms", g_get_real_time () / 1000);

  if (!dpl_make_folder (presses, error) || !dpl_json_save (path, VERSION, press, error)) {
    g_prefix_error (error, "%s ", _ ("The press was not noted."));
    return FALSE;
  }
  dpl_say (_ ("The press is noted. It goes to the clinic, with your ECG, as soon as the clinic can be reached: %s"),
           uid.hex);
  return TRUE;
}

static gboolean
on_typed (int descriptor, GIOCondition condition, gpointer folder)
{
  char typed[256];
  const gssize size = read (descriptor, typed, sizeof typed);

  for (gssize i = 0; i < size; i++) {
    g_autoptr (GError) error = NULL;

    if (typed[i] == '\n' && !dpl_button_press (folder, &error))
      dpl_complain ("%s", error->message);
  }
  return size > 0;
}

void
dpl_button_watch_enter (const char *folder)
{
  struct stat status;

  /* In the background, reading the terminal then fails, and does not stop the program. */
  signal (SIGTTIN, SIG_IGN);
  if (isatty (STDIN_FILENO) || (fstat (STDIN_FILENO, &status) == 0 && S_ISFIFO (status.st_mode)))
    g_unix_fd_add_full (G_PRIORITY_DEFAULT, STDIN_FILENO, G_IO_IN | G_IO_HUP, on_typed, g_strdup (folder), g_free);
}

gboolean
dpl_button_find (const char *folder, GHashTable *but, DplUid *uid, gint64 *time_ms)
{
  g_autofree char *presses = g_build_filename (folder, PRESSES, NULL);
  g_autoptr (GDir) listing = g_dir_open (presses, 0, NULL);

  for (const char *name; listing != NULL && (name = g_dir_read_name (listing)) != NULL;) {
    g_autofree char *path = g_build_filename (presses, name, NULL);
    g_autoptr (JsonObject) press = dpl_uid_parse (uid, name) && (but == NULL || !g_hash_table_contains (but, name))
                                       ? dpl_json_load (path, VERSION, NULL)
                                       : NULL;

    *time_ms = dpl_json_get_int (press, "time_ms");
    if (*time_ms > 0)
      return TRUE;
  }
  return FALSE;
}

void
dpl_button_forget (const char *folder, const DplUid *uid)
{
  g_autofree char *path = g_build_filename (folder, PRESSES, uid->hex, NULL);

  g_unlink (path);
}

GFileMonitor *
dpl_button_monitor (const char *folder)
{
  g_autoptr (GFile) presses = g_file_new_build_filename (folder, PRESSES, NULL);

  return dpl_make_folder (g_file_peek_path (presses), NULL)
             ? g_file_monitor_directory (presses, G_FILE_MONITOR_NONE, NULL, NULL)
             : NULL;
}

static void
show (JsonObject *message)
{
  g_autofree char *when = dpl_json_dup_time (message, "created_ms");

  /* Translators: the sender, the date and time, and the text. */
  dpl_say (_ ("Message from %s, %s: %s"), dpl_json_get_label (message, "author"), when,
           dpl_json_get_label (dpl_json_get_object (message, "body"), "text"));
}

void
dpl_messages_add (const char *folder, JsonObject *command)
{
  g_autofree char *path = g_build_filename (folder, MESSAGES, NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (JsonObject) old = dpl_json_load (path, VERSION, &error);
  JsonArray *messages = json_array_new ();
  g_autoptr (JsonObject) file = dpl_json_new ("a", "messages", messages);
  JsonObject *message;

  for (guint i = 0; (message = dpl_json_get_item (old, "messages", i)) != NULL; i++) {
    if (dpl_json_text_is (message, "uid", dpl_json_get_text (command, "uid")))
      return;
    json_array_add_object_element (messages, json_object_ref (message));
  }
  if (json_array_get_length (messages) >= MAX_MESSAGES)
    json_array_remove_element (messages, 0);
  json_array_add_object_element (messages, json_object_ref (command));
  show (command);
  if (old == NULL || !dpl_json_save (path, VERSION, file, &error))
    dpl_complain (_ ("The message cannot be kept: %s"), error->message);
}

void
dpl_messages_forget (const char *folder)
{
  g_autofree char *path = g_build_filename (folder, MESSAGES, NULL);

  g_unlink (path);
}

gboolean
dpl_messages_show_all (const char *folder, GError **error)
{
  g_autofree char *path = g_build_filename (folder, MESSAGES, NULL);
  g_autoptr (JsonObject) file = dpl_json_load (path, VERSION, error);
  JsonObject *message;

  for (guint i = 0; (message = dpl_json_get_item (file, "messages", i)) != NULL; i++)
    show (message);
  return file != NULL;
}
