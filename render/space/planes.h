/* The loops in the frontal, horizontal and sagittal planes, on one scale: of one beat, or of several recordings. */
#pragma once

#include "render/space/loops.h"

typedef struct {
  DplLoopChoice loops;
  gboolean time_dots;
  gboolean right_sagittal; /* seen from the right, and not from the left */
  gboolean serial;         /* the median beats of the subject and its other recordings, a colour for each */
} DplPlanesOptions;

void dpl_planes_options_init (DplPlanesOptions *options);

void dpl_planes_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplSubject *subject,
                       const DplPlanesOptions *options);

/* The height that suits `width`. */
double dpl_planes_get_height (const DplStyle *style, double width, const DplSubject *subject,
                              const DplPlanesOptions *options);

/* Appends the plotted numbers, as dpl_loops_append_csv() does. */
void dpl_planes_append_csv (GString *csv, const DplSubject *subject, const DplPlanesOptions *options);

/* The picture laid out, for a view that keeps it and draws only the cursor anew. */
typedef struct DplPlanesPicture DplPlanesPicture;

/* What the subject points to must outlive the picture. Its cursor is not used. */
DplPlanesPicture *dpl_planes_picture_new (const DplStyle *style, DplRect area, const DplSubject *subject,
                                          const DplPlanesOptions *options);
void dpl_planes_picture_free (DplPlanesPicture *picture);
void dpl_planes_picture_paint (const DplPlanesPicture *picture, cairo_t *cr);
void dpl_planes_picture_paint_cursor (const DplPlanesPicture *picture, cairo_t *cr, double cursor_s);

/* The instant of the cycle that is drawn nearest to a point; NaN if none is close. */
double dpl_planes_picture_find_time (const DplPlanesPicture *picture, double x, double y);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplPlanesPicture, dpl_planes_picture_free)
