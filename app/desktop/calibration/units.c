/* The units as the window sees them: their recent signal, their quality, and what is wrong with them. */
#include "app/desktop/calibration/window-private.h"

#include "render/charts/block-strips.h"

#define FILTER_ROOM_S 4.0
#define NEWS_US (15 * G_TIME_SPAN_SECOND)
#define MOST_NEWS 3
#define POOR_LINK_SHARE 0.1
/* A patch is not judged on less signal than this. */
#define SETTLING_S 2.5
#define HIGHEST_GAIN_MM_MV 40.0

DplRecording *
dpl_calibration_dup_recent (DplCalibrationWindow *self)
{
  return dpl_feed_dup_recent (&self->feed, DPL_FEED_SHOWN_S + FILTER_ROOM_S);
}

static DplSpan
get_shown_span (const DplRecording *recent)
{
  return (DplSpan){ recent->length - llround (DPL_FEED_SHOWN_S * recent->rate_hz), recent->length };
}

DplBlock *
dpl_recent_read_patches (const DplRecording *recent, const DplPatches *patches, const DplFilter *filter)
{
  guint channels[DPL_MAX_PATCH_CHANNELS];

  if (recent == NULL || patches->n == 0 || !dpl_patches_find_channels (patches, recent, channels, NULL))
    return NULL;
  return dpl_band_read (filter, recent, channels, 2 * patches->n, get_shown_span (recent), NULL);
}

DplBlock *
dpl_recent_read_wired (DplRecording *recent, DplLeadSet leads)
{
  g_autoptr (DplRecording) wired = recent != NULL && leads != 0 ? dpl_wired_new (recent, leads, FALSE, NULL) : NULL;

  return wired != NULL ? dpl_band_read_all (&DPL_PATCH_FILTER, wired, get_shown_span (recent), NULL) : NULL;
}

void
dpl_calibration_paint_strips (DplCalibrationWindow *self, cairo_t *cr, const DplStyle *style, DplRect area,
                              const DplBlock *block, const char *const *names, const DplOrigin *origins,
                              double gain_mm_mv, const char *note)
{
  const gint64 end = MAX ((gint64) (self->feed.now_s * block->rate_hz), (gint64) block->length);
  DplBlock timed = *block;

  timed.span = (DplSpan){ end - (gint64) block->length, end };
  dpl_block_strips_paint (cr, style, area,
                          &(DplBlockStrips){ &timed, names, origins, .gain_mm_mv = gain_mm_mv,
                                             .highest_gain_mm_mv = HIGHEST_GAIN_MM_MV, .note = note });
}

static const DplUnitStatus *
find_unit (DplCalibrationWindow *self, const char *name)
{
  for (guint i = 0; self->feed.file == NULL && i < self->feed.status.n_units; i++)
    if (g_str_equal (self->feed.status.units[i].name, name))
      return &self->feed.status.units[i];
  return NULL;
}

/* A patch keeps the place that it was given. A live one with none is at the site suggested for it. */
static void
adopt_patches (DplCalibrationWindow *self, const DplRecording *signals)
{
  DplPatches found = { 0 };

  if (signals != NULL)
    dpl_patches_init_from_recording (&found, signals);
  self->has_patches = found.n > 0;
  if (!self->has_patches)
    dpl_patches_init_suggested (&found, 3);
  for (guint i = 0; i < found.n; i++) {
    DplPatch *patch = &found.at[i];
    const int known = dpl_patches_find (&self->patches, patch->name);
    const gboolean lettered = patch->name[1] == '\0' && patch->name[0] >= 'A';

    if (known >= 0)
      *patch = self->patches.at[known];
    else if (self->feed.file == NULL)
      dpl_patch_suggest (patch, lettered ? (guint) (patch->name[0] - 'A') : i);
  }
  self->patches = found;
}

static void
gather_news (DplCalibrationWindow *self)
{
  g_autoptr (GPtrArray) messages = dpl_receiver_take_messages (self->feed.receiver);
  const gint64 now_us = g_get_monotonic_time ();

  if (now_us > self->news_until_us)
    g_ptr_array_set_size (self->news, 0);
  for (guint i = 0; i < messages->len && self->feed.file == NULL; i++) {
    const DplWarning *message = messages->pdata[i];

    /* A unit's coming and going shows for as long as it is so. */
    if (g_str_has_prefix (message->code, "unit-"))
      continue;
    dpl_warn (self->news, message->code, "%s", message->message);
    self->news_until_us = now_us + NEWS_US;
  }
  if (self->news->len > MOST_NEWS)
    g_ptr_array_remove_range (self->news, 0, self->news->len - MOST_NEWS);
}

void
dpl_calibration_survey (DplCalibrationWindow *self)
{
  g_autoptr (DplRecording) recent = dpl_calibration_dup_recent (self);
  g_autoptr (GError) error = NULL;

  adopt_patches (self, self->feed.file != NULL ? self->feed.file : recent);
  self->wired = recent != NULL ? dpl_wired_list (recent) : 0;
  gather_news (self);
  if (self->capture != NULL && !dpl_capture_check (self->capture, &error)) {
    dpl_calibration_stop_capture (self);
    self->capture_failure = g_strdup (error->message);
  }

  g_autoptr (DplBlock) inputs = dpl_recent_read_patches (recent, &self->patches, &DPL_PATCH_FILTER);
  for (guint i = 0; i < self->patches.n; i++) {
    const DplUnitStatus *unit = find_unit (self, self->patches.at[i].name);
    const gboolean settled =
        unit == NULL || (unit->state == DPL_UNIT_LIVE && unit->held.end_s - unit->held.start_s > SETTLING_S);

    self->contacts[i] = inputs != NULL && settled ? dpl_contact_judge (inputs, i) : (DplContact){ .size_mv = NAN };
  }

  const gboolean wanted = self->step == DPL_STEP_SIGNALS || self->step == DPL_STEP_RECORD;
  self->dead = wanted && inputs != NULL && !isnan (self->contacts[0].size_mv) &&
                       g_get_monotonic_time () - self->wired_us > SETTLING_S * G_USEC_PER_SEC
                   ? dpl_wired_find_dead (recent, self->wired, FALSE, get_shown_span (recent))
                   : (DplDeadLeads){ 0 };
}

char *
dpl_calibration_dup_trouble (DplCalibrationWindow *self)
{
  const gboolean monitoring = self->step == DPL_STEP_MONITOR;
  const DplPatches *needed = monitoring ? &self->calibration->patches : NULL;
  g_autoptr (GPtrArray) trouble = dpl_warnings_new ();
  g_autofree char *stranger = self->step == DPL_STEP_VERIFY || monitoring
                                  ? dpl_calibration_check_patient (self->calibration, &self->patient)
                                  : NULL;
  GString *text = g_string_new (NULL);

  if (self->capture_failure != NULL)
    dpl_warn (trouble, "", _ ("The samples are not being saved. %s"), self->capture_failure);
  if (stranger != NULL)
    dpl_warn (trouble, "", "%s", stranger);
  for (const DplUnitStatus *unit = self->feed.status.units;
       self->feed.file == NULL && unit < self->feed.status.units + self->feed.status.n_units; unit++)
    if (unit->state == DPL_UNIT_SILENT && (needed == NULL || dpl_patches_find (needed, unit->name) >= 0))
      dpl_warn (trouble, "", _ ("Unit %s has dropped out. Check its battery, and that it is in range."),
                unit->name);
  for (guint i = 0; self->step >= DPL_STEP_SIGNALS && i < self->patches.n; i++)
    if (needed == NULL || dpl_patches_find (needed, self->patches.at[i].name) >= 0)
      dpl_contact_warn (&self->contacts[i], &self->patches, i, trouble);
  dpl_wired_warn (self->dead, trouble);
  if (self->moved >= 0)
    dpl_warn (
        trouble, "",
        _ ("The signals no longer resemble those at calibration: a patch may have moved, most likely %s, or the "
           "beats have changed shape."),
        self->calibration->patches.at[self->moved].name);
  if (monitoring && dpl_calibration_list_failed (self->calibration) != 0)
    dpl_warn (trouble, "", "%s", _ ("These leads come from a calibration that failed."));
  dpl_warnings_extend (trouble, self->news);
  for (guint i = 0; i < trouble->len; i++)
    g_string_append_printf (text, "%s%s", i > 0 ? "\n" : "", ((const DplWarning *) trouble->pdata[i])->message);
  return g_string_free (text, FALSE);
}

GtkWidget *
dpl_unit_list_new (void)
{
  GtkWidget *list = g_object_new (GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, "css-classes",
                                  (const char *const[]){ "boxed-list", NULL }, NULL);

  dpl_control_set_name (list, _ ("Units"));
  return list;
}

/* The rows stay from one update to the next, and the keyboard's focus with them. */
static void
show_row (GtkWidget *list, int index, const char *title, const char *detail, const char *verdict, const char *mood)
{
  GtkListBoxRow *row = gtk_list_box_get_row_at_index (GTK_LIST_BOX (list), index);

  if (row == NULL) {
    GtkWidget *label = dpl_label_new (NULL, "heading");

    row = g_object_new (ADW_TYPE_ACTION_ROW, "use-markup", FALSE, NULL);
    g_object_set_data (G_OBJECT (row), "verdict", label);
    adw_action_row_add_suffix (ADW_ACTION_ROW (row), label);
    gtk_list_box_append (GTK_LIST_BOX (list), GTK_WIDGET (row));
  }
  adw_preferences_row_set_title (ADW_PREFERENCES_ROW (row), title);
  adw_action_row_set_subtitle (ADW_ACTION_ROW (row), detail);
  dpl_label_update (g_object_get_data (G_OBJECT (row), "verdict"), verdict);
  dpl_widget_set_mood (g_object_get_data (G_OBJECT (row), "verdict"), mood);
}

/* `contact` is NULL for a unit that is no patch, and `unit` for a patch of a recording. */
static void
show_unit (GtkWidget *list, int index, const char *name, const DplContact *contact, const DplUnitStatus *unit,
           gboolean moved)
{
  static const char *const verdicts[] = { N_ ("Good"), N_ ("Noisy"), N_ ("Flat"), N_ ("Connected twice") };
  g_autofree char *title = g_strdup_printf (contact != NULL ? _ ("Patch %s") : _ ("Unit %s"), name);
  g_autoptr (GString) detail = g_string_new (NULL);
  const DplContactKind kind = contact != NULL ? contact->kind : DPL_CONTACT_GOOD;

  if (contact != NULL && !isnan (contact->size_mv))
    g_string_printf (detail, _ ("%.2f mV, noise %.0f µV"), contact->size_mv, 1000 * contact->noise_mv);
  if (unit != NULL && unit->state != DPL_UNIT_SILENT)
    g_string_append_printf (g_string_append (detail, detail->len > 0 ? " · " : ""), _ ("%.0f %% lost"),
                            100 * unit->loss_share);
  if (unit != NULL && unit->state == DPL_UNIT_SILENT)
    show_row (list, index, title, detail->str, _ ("Dropped out"), "error");
  else if (unit != NULL && (unit->state == DPL_UNIT_ALIGNING ||
                            (contact != NULL && kind == DPL_CONTACT_GOOD && isnan (contact->size_mv))))
    show_row (list, index, title, detail->str, _ ("Starting…"), NULL);
  else if (moved && kind == DPL_CONTACT_GOOD)
    show_row (list, index, title, detail->str, _ ("Moved?"), "warning");
  else if (unit != NULL && kind == DPL_CONTACT_GOOD && unit->loss_share > POOR_LINK_SHARE)
    show_row (list, index, title, detail->str, _ ("Poor link"), "warning");
  else
    show_row (list, index, title, detail->str, _ (verdicts[kind]),
              kind == DPL_CONTACT_GOOD    ? "success"
              : kind == DPL_CONTACT_NOISY ? "warning"
                                          : "error");
}

void
dpl_unit_list_update (GtkWidget *list, DplCalibrationWindow *self)
{
  const char *moved = self->moved >= 0 ? self->calibration->patches.at[self->moved].name : NULL;
  int n = 0;

  for (guint i = 0; self->has_patches && i < self->patches.n; i++)
    show_unit (list, n++, self->patches.at[i].name, &self->contacts[i], find_unit (self, self->patches.at[i].name),
               g_strcmp0 (self->patches.at[i].name, moved) == 0);
  for (guint i = 0; self->feed.file == NULL && i < self->feed.status.n_units; i++)
    if (!self->has_patches || dpl_patches_find (&self->patches, self->feed.status.units[i].name) < 0)
      show_unit (list, n++, self->feed.status.units[i].name, NULL, &self->feed.status.units[i], FALSE);
  if (n == 0)
    show_row (list, n++, _ ("Waiting for units…"), _ ("Each shows here when it is switched on"), NULL, NULL);
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index (GTK_LIST_BOX (list), n)) != NULL;)
    gtk_list_box_remove (GTK_LIST_BOX (list), GTK_WIDGET (row));
}
