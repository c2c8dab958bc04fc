/* The 3D picture of the loops taken apart, for a view that has OpenGL draw the scene and cairo the words. */
#pragma once

#include "render/space/loops.h"
#include "render/space/scene.h"

typedef struct DplLoopsPicture DplLoopsPicture;

/* `flight` stands in for the options' `rest_ball`: it runs from 0, the loops, to 1, the rest ball. What the subject
 * points to must outlive the picture. */
DplLoopsPicture *dpl_loops_picture_new (const DplStyle *style, DplRect area, const DplSubject *subject,
                                        const DplLoopsOptions *options, double flight);
void dpl_loops_picture_free (DplLoopsPicture *picture);

/* Empty if there is nothing to show. */
const DplScene *dpl_loops_picture_get_scene (const DplLoopsPicture *picture);

/* The picture in words, for a screen reader. */
char *dpl_loops_picture_describe (const DplLoopsPicture *picture);

/* Draws what goes over the scene: labels, captions, the legend and the insets, or the notice. */
void dpl_loops_picture_annotate (const DplLoopsPicture *picture, cairo_t *cr);

/* The instant of the cycle that is drawn nearest to a point; NaN if none is close. */
double dpl_loops_picture_find_time (const DplLoopsPicture *picture, DplPoint point);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplLoopsPicture, dpl_loops_picture_free)
