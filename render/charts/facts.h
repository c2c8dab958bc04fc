/* A short table of labelled values. */
#pragma once

#include "render/style.h"

/* Translated. */
typedef struct {
  const char *label;
  char value[96];
  double time_s; /* where in the recording it is; NaN if nowhere */
} DplFact;

/* Adds to an array of DplFact. The value is a dash if `number`, which it is about, is absent. */
void dpl_facts_add (GArray *facts, const char *label, double number, double time_s, const char *format, ...)
    G_GNUC_PRINTF (5, 6);

/* In as many columns as suit the width. */
void dpl_facts_paint (cairo_t *cr, const DplStyle *style, double x, double y, double width, const GArray *facts);
double dpl_facts_get_height (const DplStyle *style, double width, const GArray *facts);
