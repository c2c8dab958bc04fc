/* From the view model to what the loop and map painters take. */
#pragma once

#include "render/space/subject.h"
#include "widgets/view-model.h"

/* What is on screen. It holds until the model next changes. */
DplSubject dpl_view_model_get_subject (DplViewModel *model);

/* Moves the cursor by a step, within the cycle shown, if `key` is Left or Right. Returns whether it was. */
gboolean dpl_view_model_step_cursor (DplViewModel *model, guint key);

/* Gives a view its accessible description, unless the cursor is playing, when it would flood a screen reader. */
void dpl_view_model_describe (DplViewModel *model, GtkWidget *view, const char *description);
