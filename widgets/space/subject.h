/* From the view model to what the loop and map painters take. */
#pragma once

#include "render/space/subject.h"
#include "widgets/view-model.h"

/* What is on screen. It holds until the model next changes. */
DplSubject dpl_view_model_get_subject (DplViewModel *model);
