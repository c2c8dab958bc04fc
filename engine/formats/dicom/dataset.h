/* A DICOM file as a tree of elements (PS3.5, PS3.10), whose values stay in the file until asked for. Every function
 * takes a NULL element. */
#pragma once

#include "engine/formats/dicom/tags.h"
#include "engine/formats/reader.h"

typedef struct DplElement DplElement;
struct DplElement {
  guint32 tag;
  guint32 size; /* of its value, as far as the file holds it */
  gint64 offset;
  DplElement *child; /* a sequence's first item, or an item's first element */
  DplElement *next;
};

typedef struct {
  const DplInput *input;
  DplElement root;
  gboolean big_endian;
  gboolean cut_short;
  const char *charset; /* for g_convert(); NULL for UTF-8 or Latin-1 */
} DplDataset;

DplDataset *dpl_dataset_load (const DplOpening *opening, GError **error);
void dpl_dataset_free (DplDataset *dataset);

const DplElement *dpl_element_find (const DplElement *item, guint32 tag);

/* The first item of the sequence with this tag. */
const DplElement *dpl_element_first_item (const DplElement *item, guint32 tag);

/* The value of an item's element: as trimmed text, or NULL; as a decimal string, or `absent`; as a binary number,
 * or -1. */
char *dpl_dataset_dup_text (const DplDataset *dataset, const DplElement *item, guint32 tag);
double dpl_dataset_get_decimal (const DplDataset *dataset, const DplElement *item, guint32 tag, double absent);
gint64 dpl_dataset_get_unsigned (const DplDataset *dataset, const DplElement *item, guint32 tag, guint width,
                                 guint index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplDataset, dpl_dataset_free)
