#include "app/desktop/remote/sign-in.h"

#include "app/desktop/remote/parts.h"
#include "app/desktop/remote/session.h"
#include "engine/base/i18n.h"

struct _DplSignIn {
  AdwBin parent_instance;
  GSettings *preferences;
  GtkEditable *centre, *login, *password, *authority;
  GtkWidget *button;
  GtkLabel *problem;
  DplClient *client; /* while signing in */
};

G_DEFINE_FINAL_TYPE (DplSignIn, dpl_sign_in, ADW_TYPE_BIN)

static void
show_problem (DplSignIn *self, const char *text)
{
  gtk_label_set_text (self->problem, text != NULL ? text : "");
  gtk_widget_set_visible (GTK_WIDGET (self->problem), text != NULL);
  gtk_widget_set_sensitive (self->button, self->client == NULL);
}

static void
on_answer (const DplReply *reply, gpointer user_data)
{
  DplSignIn *self = user_data;
  g_autoptr (DplClient) client = g_steal_pointer (&self->client);
  JsonObject *user = dpl_json_get_object (reply->json, "user");

  if (reply->error != NULL) {
    show_problem (self, reply->error);
    return;
  }
  dpl_client_set_token (client, dpl_json_get_label (reply->json, "token"));
  if (!dpl_json_text_is (user, "role", "clinician")) {
    dpl_client_call (client, "DELETE", "/session", NULL, NULL, NULL, NULL);
    show_problem (self, _ ("This window is for clinicians. Administrators use the centre’s web page."));
    return;
  }
  g_settings_set_string (self->preferences, "remote-centre", gtk_editable_get_text (self->centre));
  g_settings_set_string (self->preferences, "remote-login", gtk_editable_get_text (self->login));
  g_settings_set_string (self->preferences, "remote-authority", gtk_editable_get_text (self->authority));

  g_autoptr (DplRemoteSession) session =
      dpl_remote_session_new (g_steal_pointer (&client), dpl_json_get_label (user, "name"));
  g_signal_emit_by_name (self, "signed-in", session);
}

static void
sign_in (DplSignIn *self)
{
  g_autofree char *url = g_strstrip (g_strdup (gtk_editable_get_text (self->centre)));
  const char *authority = gtk_editable_get_text (self->authority);
  g_autoptr (GError) error = NULL;

  if (self->client != NULL)
    return;
  self->client = dpl_client_new (url, authority[0] != '\0' ? authority : NULL, &error);
  show_problem (self, error != NULL ? error->message : NULL);
  if (self->client != NULL)
    dpl_client_call (self->client, "POST", "/session",
                     dpl_json_new ("ss", "login", gtk_editable_get_text (self->login), "password",
                                   gtk_editable_get_text (self->password)),
                     NULL, on_answer, self);
}

static void
map (GtkWidget *widget)
{
  DplSignIn *self = DPL_SIGN_IN (widget);

  GTK_WIDGET_CLASS (dpl_sign_in_parent_class)->map (widget);
  gtk_window_set_default_widget (GTK_WINDOW (gtk_widget_get_root (widget)), self->button);
  gtk_widget_grab_focus (
      GTK_WIDGET (gtk_editable_get_text (self->login)[0] != '\0' ? self->password : self->login));
}

static void
dispose (GObject *object)
{
  DplSignIn *self = DPL_SIGN_IN (object);

  g_clear_pointer (&self->client, dpl_client_free);
  g_clear_object (&self->preferences);
  G_OBJECT_CLASS (dpl_sign_in_parent_class)->dispose (object);
}

static void
dpl_sign_in_class_init (DplSignInClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = dispose;
  GTK_WIDGET_CLASS (klass)->map = map;
  g_signal_new ("signed-in", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                DPL_TYPE_REMOTE_SESSION);
}

static void
dpl_sign_in_init (DplSignIn *self)
{
}

static GtkEditable *
add_remembered (DplSignIn *self, AdwPreferencesGroup *group, const char *title, const char *key)
{
  g_autofree char *text = g_settings_get_string (self->preferences, key);

  return dpl_group_add_entry (group, title, text);
}

GtkWidget *
dpl_sign_in_new (GSettings *preferences, const char *problem)
{
  DplSignIn *self = g_object_new (DPL_TYPE_SIGN_IN, "vexpand", TRUE, NULL);
  GtkBox *box = dpl_remote_box_new (GTK_ORIENTATION_VERTICAL, 14, 0);
  AdwPreferencesGroup *place = dpl_remote_box_add (box, adw_preferences_group_new ()),
                      *account = dpl_remote_box_add (box, adw_preferences_group_new ());

  self->preferences = g_object_ref (preferences);
  self->centre = add_remembered (self, place, _ ("Centre"), "remote-centre");
  self->authority =
      add_remembered (self, place, _ ("Certificate file, if the centre has its own"), "remote-authority");
  self->login = add_remembered (self, account, _ ("Login"), "remote-login");
  self->password =
      g_object_new (ADW_TYPE_PASSWORD_ENTRY_ROW, "title", _ ("Password"), "activates-default", TRUE, NULL);
  adw_preferences_group_add (account, GTK_WIDGET (self->password));
  self->problem = dpl_remote_box_add (box, dpl_paragraph_new (NULL, "error"));
  self->button = dpl_remote_box_add_button (box, _ ("_Sign In"), G_CALLBACK (sign_in), self);
  gtk_widget_add_css_class (self->button, "suggested-action");
  gtk_widget_add_css_class (self->button, "pill");
  gtk_widget_set_halign (self->button, GTK_ALIGN_CENTER);
  show_problem (self, problem);
  adw_bin_set_child (ADW_BIN (self),
                     g_object_new (ADW_TYPE_STATUS_PAGE, "title", _ ("Remote Patients"), "description",
                                   _ ("Sign in to a reception centre to review your patients’ events."), "child",
                                   g_object_new (ADW_TYPE_CLAMP, "maximum-size", 420, "child", box, NULL), NULL));
  return GTK_WIDGET (self);
}
