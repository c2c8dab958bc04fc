#include "render/charts/table.h"

#include "engine/base/number.h"

struct DplTable {
  GString *header;
  GPtrArray *columns; /* of DplBlock, one lead each */
};

DplTable *
dpl_table_new (void)
{
  DplTable *table = g_new (DplTable, 1);

  table->header = g_string_new ("time_s");
  table->columns = g_ptr_array_new_with_free_func ((GDestroyNotify) dpl_block_free);
  return table;
}

void
dpl_table_free (DplTable *table)
{
  g_string_free (table->header, TRUE);
  g_ptr_array_unref (table->columns);
  g_free (table);
}

void
dpl_table_add (DplTable *table, const char *name, gboolean estimated, const DplBlock *block, guint lead)
{
  const DplBlock *first = table->columns->len > 0 ? table->columns->pdata[0] : block;
  const DplBlock one = { block->span, block->rate_hz, 1, block->length, dpl_block_lead (block, lead) };
  g_autofree char *heading = g_strconcat (name, estimated ? "_estimated" : "", NULL);

  g_string_append_c (table->header, ',');
  dpl_append_csv_text (table->header, heading);
  g_ptr_array_add (table->columns, dpl_block_slice (&one, first->span));
}

void
dpl_table_append_csv (const DplTable *table, GString *csv)
{
  const DplBlock *first = table->columns->len > 0 ? table->columns->pdata[0] : NULL;

  g_string_append_printf (csv, "%s\n", table->header->str);
  for (gsize i = 0; first != NULL && i < first->length; i++) {
    dpl_append_number (csv, (first->span.start + (gint64) i) / first->rate_hz, 6);
    for (guint k = 0; k < table->columns->len; k++) {
      g_string_append_c (csv, ',');
      dpl_append_number (csv, dpl_block_lead (table->columns->pdata[k], 0)[i], 4);
    }
    g_string_append_c (csv, '\n');
  }
}
