/* The report of one recording, on A4 or Letter in landscape, with its strips at true scale. */
#pragma once

#include "render/figures/figure.h"

/* Adds its pages to the figure. A picture that the recording cannot give is left out, and the reason is printed. */
gboolean dpl_report_lay_out (DplFigure *figure, DplResult *result, GError **error);
