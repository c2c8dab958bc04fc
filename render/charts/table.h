/* The signals of a figure, gathered for its CSV file. */
#pragma once

#include "engine/recording/block.h"

typedef struct DplTable DplTable;

DplTable *dpl_table_new (void);
void dpl_table_free (DplTable *table);

/* Copies one lead of `block` as a column, headed "V3" or "V3_estimated". All have the first one's span and rate. */
void dpl_table_add (DplTable *table, const char *name, gboolean estimated, const DplBlock *block, guint lead);

/* "time_s" and then the columns, in mV. */
void dpl_table_append_csv (const DplTable *table, GString *csv);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplTable, dpl_table_free)
