#include "render/patch/verification.h"

#include "engine/base/atomic-file.h"
#include "engine/base/i18n.h"
#include "render/charts/pairs.h"
#include "render/patch/placement.h"
#include "render/text.h"

#include <cairo-pdf.h>

#define MARGIN 40.0
#define FONT_SIZE 8.5
#define A4_HEIGHT 842.0
#define TORSO_WIDTH 300.0
#define TORSO_HEIGHT 160.0
#define FOOT_HEIGHT 70.0

void
dpl_verification_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplCalibration *calibration)
{
  const DplLeadSet failed = dpl_calibration_list_failed (calibration);
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  double r[DPL_N_LEADS], rms_mv[DPL_N_LEADS];

  DPL_FOR_EACH_LEAD (lead, calibration->leads) {
    r[names->len] = calibration->scores[lead].r;
    rms_mv[names->len] = calibration->scores[lead].rms_mv;
    g_ptr_array_add (names, failed & DPL_LEAD_BIT (lead)
                                ? g_strdup_printf (_ ("%s fails"), dpl_lead_get_name (lead))
                                : g_strdup (dpl_lead_get_name (lead)));
  }
  dpl_pairs_paint (cr, style, area,
                   &(DplPairs){ calibration->wired, calibration->synthesised, (const char *const *) names->pdata,
                                _ ("Synthesised from the patches"),
                                _ ("r and RMS error are over all the unfitted beats, of which one is drawn"),
                                calibration->simulated, .r = r, .rms_mv = rms_mv });
}

char *
dpl_verification_describe_bar (void)
{
  return g_strdup_printf (_ ("A lead passes with r of at least %.2f and an RMS error of at most %.0f µV, or with "
                             "an error of at most %.0f µV whatever its r."),
                          DPL_PASS_R, 1000 * DPL_PASS_RMS_MV, 1000 * DPL_PASS_SMALL_RMS_MV);
}

/* Writes wrapped text from `x` to the right margin, and moves `y` past it. */
static void
write_text (cairo_t *cr, const DplStyle *style, double x, double *y, const char *text, DplText how)
{
  how.max_width = DPL_CALIBRATION_RECORD_WIDTH - MARGIN - x;
  how.wrap = how.scale == 0;
  *y += dpl_text_draw (cr, style, x, *y, text, how).height + 0.3 * FONT_SIZE;
}

static void
write_field (cairo_t *cr, const DplStyle *style, double *y, const char *label, const char *value)
{
  dpl_text_draw (cr, style, MARGIN, *y, label, (DplText){ .colour = &style->dim_text });
  write_text (cr, style, MARGIN + 10 * FONT_SIZE, y, value != NULL && *value != '\0' ? value : "—",
              (DplText){ .scale = 1, .bold = TRUE });
}

static void
write_date (cairo_t *cr, const DplStyle *style, double *y, const char *label, GDateTime *date)
{
  g_autofree char *text = date != NULL ? g_date_time_format (date, "%F %R") : NULL;

  write_field (cr, style, y, label, text);
}

static void
draw_rule (cairo_t *cr, const DplStyle *style, double x, double *y)
{
  dpl_set_colour (cr, style->axis);
  cairo_rectangle (cr, x, *y + FONT_SIZE / 2, DPL_CALIBRATION_RECORD_WIDTH - MARGIN - x, 0.4);
  cairo_fill (cr);
  *y += 1.3 * FONT_SIZE;
}

static void
write_result (cairo_t *cr, const DplStyle *style, double *y, const DplCalibration *calibration)
{
  g_autofree char *advice = dpl_calibration_explain_failure (calibration),
                  *method = dpl_calibration_describe (calibration), *bar = dpl_verification_describe_bar ();
  g_autofree char *band = g_strdup_printf (_ ("Patches and wired leads were band-passed from %g to %g Hz."),
                                           calibration->filter.highpass_hz, calibration->filter.lowpass_hz);

  write_text (cr, style, MARGIN, y,
              advice == NULL ? _ ("Passed: the cables may come off") : _ ("Failed: leave the cables on"),
              (DplText){ .scale = 1.4, .bold = TRUE, .colour = advice == NULL ? &style->good : &style->bad });
  if (advice != NULL)
    write_text (cr, style, MARGIN, y, advice, (DplText){ 0 });
  write_text (cr, style, MARGIN, y, bar, (DplText){ 0 });
  write_text (cr, style, MARGIN, y, method, (DplText){ 0 });
  write_text (cr, style, MARGIN, y, band, (DplText){ 0 });
}

static void
draw_placement (cairo_t *cr, const DplStyle *style, double *y, const DplCalibration *calibration)
{
  g_autoptr (DplPlacementPicture) picture = dpl_placement_picture_new ();
  const double bottom = *y + TORSO_HEIGHT, x = MARGIN + TORSO_WIDTH + FONT_SIZE;

  dpl_placement_paint_torso (picture, cr, style, (DplRect){ MARGIN, *y, TORSO_WIDTH, TORSO_HEIGHT },
                             calibration->leads);
  dpl_placement_paint_patches (picture, cr, style, &calibration->patches, -1);
  for (guint i = 0; i < calibration->patches.n; i++) {
    g_autofree char *title = g_strdup_printf (_ ("Patch %s"), calibration->patches.at[i].name),
                    *place = dpl_placement_describe (&calibration->patches.at[i]);

    write_text (cr, style, x, y, title, (DplText){ .scale = 1, .bold = TRUE });
    write_text (cr, style, x, y, place, (DplText){ 0 });
  }
  *y = fmax (*y, bottom);
}

void
dpl_calibration_record_paint (cairo_t *cr, const DplCalibration *calibration)
{
  const double foot = DPL_CALIBRATION_RECORD_HEIGHT - MARGIN / 2 - FOOT_HEIGHT;
  g_autofree char *notice = g_strdup_printf (_ ("Dipole %s is research software and no certified medical device. "
                                                "Synthesised leads are estimates, and hold "
                                                "only for this patient, while the patches stay where they are."),
                                             DPL_VERSION);
  double y = MARGIN;
  DplStyle style;

  dpl_style_init_paper (&style, FONT_SIZE, FALSE);
  write_text (cr, &style, MARGIN, &y,
              calibration->simulated ? _ ("Calibration Record of a Simulated Patient") : _ ("Calibration Record"),
              (DplText){ .scale = 2, .bold = TRUE });
  write_field (cr, &style, &y, _ ("Patient"), calibration->patient.name);
  write_field (cr, &style, &y, _ ("Identifier"), calibration->patient.id);
  write_date (cr, &style, &y, _ ("Recorded"), calibration->patient.recorded);
  write_date (cr, &style, &y, _ ("Calibrated"), calibration->made);
  draw_rule (cr, &style, MARGIN, &y);
  write_result (cr, &style, &y, calibration);
  draw_rule (cr, &style, MARGIN, &y);
  draw_placement (cr, &style, &y, calibration);
  draw_rule (cr, &style, MARGIN, &y);
  dpl_verification_paint (cr, &style, (DplRect){ MARGIN, y, DPL_CALIBRATION_RECORD_WIDTH - 2 * MARGIN, foot - y },
                          calibration);
  y = foot + 2 * FONT_SIZE;

  const DplRect label = dpl_text_draw (cr, &style, MARGIN, y, _ ("Technician’s name and signature"),
                                       (DplText){ .colour = &style.dim_text });
  y += FONT_SIZE / 2;
  draw_rule (cr, &style, label.x + label.width + FONT_SIZE, &y);
  write_text (cr, &style, MARGIN, &y, notice, (DplText){ .colour = &style.dim_text });
}

static cairo_status_t
append_bytes (void *bytes, const unsigned char *data, unsigned int size)
{
  g_byte_array_append (bytes, data, size);
  return CAIRO_STATUS_SUCCESS;
}

gboolean
dpl_calibration_record_save (const DplCalibration *calibration, const char *path, GError **error)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  cairo_surface_t *surface =
      cairo_pdf_surface_create_for_stream (append_bytes, bytes, DPL_CALIBRATION_RECORD_WIDTH, A4_HEIGHT);
  cairo_t *cr = cairo_create (surface);

  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_CREATOR, "Dipole " DPL_VERSION);
  cairo_translate (cr, 0, (A4_HEIGHT - DPL_CALIBRATION_RECORD_HEIGHT) / 2);
  dpl_calibration_record_paint (cr, calibration);
  cairo_destroy (cr);
  cairo_surface_finish (surface);
  cairo_surface_destroy (surface);
  return dpl_atomic_file_set_contents (path, bytes->data, bytes->len, error);
}
