/* Two steps with one view: checking the signals, and recording and fitting them. */
#include "app/desktop/calibration/window-private.h"

#include "engine/patch/fit.h"
#include "render/text.h"

static const double lengths_s[] = { 10, 30, 60, DPL_FIT_LONGEST_S };

typedef struct {
  GtkWidget *units;
  AdwComboRow *length;
  GtkLabel *hint;
} Checking;

typedef struct {
  GtkWidget *units;
  GtkProgressBar *progress;
  GtkLabel *saved;
  double start_s;
} Recording;

static void
paint_signals (gpointer owner, cairo_t *cr, const DplStyle *style, DplRect area)
{
  DplCalibrationWindow *self = owner;
  g_autoptr (DplRecording) recent = dpl_calibration_dup_recent (self);
  g_autoptr (DplBlock) patches = dpl_recent_read_patches (recent, &self->patches, &DPL_PATCH_FILTER),
                       wired = dpl_recent_read_wired (recent, self->wired);
  const DplRect left = { area.x, area.y, floor (area.width / 2) - 4, area.height },
                right = { area.x + left.width + 8, area.y, left.width, area.height };
  const char *names[DPL_N_LEADS];
  guint n = 0;

  for (guint i = 0; i < 2 * self->patches.n; i++)
    names[i] = self->patches.at[i / 2].channels[i % 2];
  if (patches != NULL)
    dpl_calibration_paint_strips (self, cr, style, left, patches, names, NULL, 0, _ ("Patches"));
  else
    dpl_text_draw_notice (cr, style, left, _ ("Waiting for units…"));
  DPL_FOR_EACH_LEAD (lead, self->wired)
    names[n++] = dpl_lead_get_name (lead);
  if (wired != NULL)
    dpl_calibration_paint_strips (self, cr, style, right, wired, names, NULL, 0, _ ("Wired leads"));
  else
    dpl_text_draw_notice (cr, style, right, _ ("There is no wired lead to calibrate against"));
}

static void
add_strips (DplCalibrationWindow *self, DplStepPage *page)
{
  page->moving = dpl_panel_add (page->view, dpl_drawing_new (_ ("The signals of the patches and the wired leads"),
                                                             paint_signals, NULL, self));
}

static void
show_gradients (DplCalibrationWindow *self)
{
  dpl_calibration_go (self, DPL_STEP_GRADIENTS);
}

static void
build_checking (DplCalibrationWindow *self, DplStepPage *page)
{
  Checking *state = page->state;
  const char *const choices[] = { _ ("10 seconds"), _ ("30 seconds"), _ ("1 minute"), _ ("2 minutes"), NULL };

  add_strips (self, page);
  state->units = dpl_panel_add (page->panel, dpl_unit_list_new ());
  state->length = dpl_group_add_choice (dpl_panel_add_group (page->panel, NULL), _ ("Duration"), choices, 1);
  state->hint = dpl_panel_add (page->panel, dpl_paragraph_new (NULL, "dim-label caption"));
  dpl_panel_add_button (page->panel, _ ("Use a _Stored Calibration…"), G_CALLBACK (dpl_calibration_choose_stored),
                        self);
  dpl_panel_add_button (page->panel, _ ("_Gradients, Without Calibration"), G_CALLBACK (show_gradients), self);
}

static void
refresh_checking (DplCalibrationWindow *self)
{
  const DplStepPage *page = &self->pages[DPL_STEP_SIGNALS];
  const Checking *state = page->state;
  const gboolean aligning =
      self->feed.file == NULL && dpl_hub_status_count (&self->feed.status, DPL_UNIT_ALIGNING) > 0;
  const char *hint = self->wired == 0 ? _ ("There is no wired lead to calibrate against")
                     : aligning
                         ? _ ("A unit’s clock is being aligned, which can take half a minute on a poor link.")
                     : self->feed.file != NULL ? _ ("The fit starts with the signal that is shown.")
                                               : "";

  dpl_unit_list_update (state->units, self);
  dpl_label_update (state->hint, hint);
  gtk_widget_set_visible (GTK_WIDGET (state->hint), *hint != '\0');
  gtk_widget_set_sensitive (self->next, self->has_patches && self->wired != 0 && !aligning);
  gtk_button_set_label (GTK_BUTTON (self->next), self->feed.file != NULL ? _ ("_Fit") : _ ("Start _Recording"));
  self->record_s = lengths_s[adw_combo_row_get_selected (state->length)];
}

static void
start_recording (DplCalibrationWindow *self)
{
  dpl_receiver_forget_units (self->feed.receiver, FALSE); /* it is calibrated without those that have dropped out */
  dpl_calibration_refresh (self);
  if (self->has_patches)
    dpl_calibration_go (self, DPL_STEP_RECORD);
}

const DplStepKind dpl_step_signals = {
  "signals",
  N_ ("Signals"),
  N_ ("Check the Signals"),
  N_ ("Every patch should read “Good”, and every wired lead should show clean beats."),
  N_ ("Start _Recording"),
  sizeof (Checking),
  build_checking,
  .refresh = refresh_checking,
  .advance = start_recording,
};

typedef struct {
  DplRecording *recording;
  DplFitOptions options;
  DplPatient patient;
  GPtrArray *warnings;
  DplCalibration *calibration;
} Fitting;

static void
free_fitting (gpointer data)
{
  g_autofree Fitting *fitting = data;

  dpl_recording_unref (fitting->recording);
  dpl_patient_clear (&fitting->patient);
  g_ptr_array_unref (fitting->warnings);
  g_clear_pointer (&fitting->calibration, dpl_calibration_unref);
}

static gboolean
fit (gpointer data, const DplJob *job, GError **error)
{
  Fitting *fitting = data;

  if ((fitting->calibration =
           dpl_calibration_fit (fitting->recording, &fitting->options, fitting->warnings, job, error)) == NULL)
    return FALSE;
  g_clear_pointer (&fitting->patient.recorded, g_date_time_unref);
  fitting->patient.recorded = g_steal_pointer (&fitting->calibration->patient.recorded);
  dpl_patient_copy (&fitting->calibration->patient, &fitting->patient);
  return TRUE;
}

static void
on_fitted (gpointer owner, gpointer data, const GError *error)
{
  DplCalibrationWindow *self = owner;
  const Fitting *fitting = data;

  if (error != NULL) {
    dpl_calibration_go (self, DPL_STEP_SIGNALS);
    dpl_show_failure (owner, _ ("Cannot Calibrate"), error->message);
    return;
  }
  dpl_calibration_set (self, fitting->calibration, NULL);
  dpl_warnings_extend (self->fit_warnings, fitting->warnings);
  if (dpl_calibration_list_failed (self->calibration) == 0)
    dpl_calibration_keep (self);
  dpl_calibration_go (self, DPL_STEP_VERIFY);
}

static const DplWorkKind fitting_kind = { fit, on_fitted, free_fitting };

static void
start_fit (DplCalibrationWindow *self)
{
  const Recording *state = self->pages[DPL_STEP_RECORD].state;
  const gboolean live = self->feed.file == NULL;
  DplRecording *recording =
      live ? dpl_feed_dup_recent (&self->feed, CLAMP (self->feed.now_s - state->start_s, 0.1, self->record_s))
           : dpl_recording_ref (self->feed.file);
  const double start_s = live ? 0 : self->feed.now_s - DPL_FEED_SHOWN_S;

  if (recording == NULL)
    return;

  Fitting *fitting = g_new (Fitting, 1);
  *fitting = (Fitting){ recording,
                        { self->patches, self->wired, .period = { start_s, start_s + self->record_s } },
                        DPL_PATIENT_INIT,
                        dpl_warnings_new () };
  dpl_patient_copy (&fitting->patient, &self->patient);
  dpl_worker_start (self->worker, &fitting_kind, NULL, self, fitting);
  gtk_widget_set_sensitive (self->next, FALSE);
}

static void
build_recording (DplCalibrationWindow *self, DplStepPage *page)
{
  Recording *state = page->state;

  add_strips (self, page);
  state->progress = dpl_panel_add (page->panel, g_object_new (GTK_TYPE_PROGRESS_BAR, "show-text", TRUE, NULL));
  state->units = dpl_panel_add (page->panel, dpl_unit_list_new ());
  state->saved = dpl_panel_add (page->panel, dpl_paragraph_new (NULL, "dim-label caption"));
}

static void
enter_recording (DplCalibrationWindow *self)
{
  ((Recording *) self->pages[DPL_STEP_RECORD].state)->start_s = self->feed.now_s;
  dpl_calibration_start_capture (self);
}

static void
leave_recording (DplCalibrationWindow *self)
{
  dpl_worker_drop (self->worker, &fitting_kind, self);
}

static void
refresh_recording (DplCalibrationWindow *self)
{
  const DplStepPage *page = &self->pages[DPL_STEP_RECORD];
  const Recording *state = page->state;
  const double left_s = self->feed.file != NULL ? 0 : fmax (state->start_s + self->record_s - self->feed.now_s, 0);
  const guint left = (guint) ceil (left_s);
  g_autofree char *text = g_strdup_printf (dpl_ngettext ("%u second to go", "%u seconds to go", left), left),
                  *saved = dpl_calibration_describe_capture (self);

  if (left == 0 && gtk_widget_get_sensitive (self->next))
    start_fit (self);
  gtk_progress_bar_set_fraction (state->progress, 1 - left_s / self->record_s);
  gtk_progress_bar_set_text (state->progress, gtk_widget_get_sensitive (self->next) ? text : _ ("Fitting…"));
  dpl_label_update (state->saved, saved);
  dpl_unit_list_update (state->units, self);
}

const DplStepKind dpl_step_record = {
  "record",
  N_ ("Recording"),
  N_ ("Keep Still"),
  N_ ("Ask the patient to lie still and breathe quietly. The fit follows by itself."),
  N_ ("_Stop Early and Fit"),
  sizeof (Recording),
  build_recording,
  enter_recording,
  leave_recording,
  refresh_recording,
  start_fit,
};
