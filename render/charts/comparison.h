/* A recording's measured leads against their estimates from a few of them. */
#pragma once

#include "engine/study/trend/estimate.h"
#include "render/style.h"

typedef struct {
  DplLeadSet sources;
  DplPeriod period; /* empty for the median beat */
} DplComparisonOptions;

/* The signals to draw. */
typedef struct DplComparisonChart DplComparisonChart;

/* Reads and estimates them, and says why if it cannot. Any thread may call it. */
DplComparisonChart *dpl_comparison_chart_new (const DplResult *result, const DplComparisonOptions *options,
                                              GError **error);
void dpl_comparison_chart_free (DplComparisonChart *chart);

void dpl_comparison_chart_paint (cairo_t *cr, const DplStyle *style, DplRect area, const DplComparisonChart *chart);
double dpl_comparison_chart_get_height (const DplStyle *style, double width, const DplComparisonChart *chart);
void dpl_comparison_chart_append_csv (GString *csv, const DplComparisonChart *chart);

/* "V1: r 0.98, RMS 40 µV. V3: ...", for those who cannot see it. */
char *dpl_comparison_chart_describe (const DplComparisonChart *chart);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplComparisonChart, dpl_comparison_chart_free)
