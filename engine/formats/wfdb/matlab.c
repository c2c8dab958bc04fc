#include "engine/formats/wfdb/matlab.h"

#include <string.h>

/* Version 4 begins with five words: the type, rows, columns, whether it is complex, and the size of the name. */
#define V4_NAME 20
#define V4_DOUBLE 0
#define V4_SINGLE 10

/* Version 5 has text, then a matrix of tagged parts: flags, rows and columns, the name and the values. */
#define V5_MATRIX 128
#define V5_ROWS 160
#define V5_NAME 168
#define V5_TAG_SIZE 8
#define V5_LONGEST_NAME 64
enum { V5_TYPE_INT16 = 3, V5_TYPE_MATRIX = 14 };

static gint64
find_in_version_5 (const DplWfdbFile *file, const guint8 *head)
{
  /* A name of up to four letters shares its tag. */
  const guint32 name_size = dpl_u16_le (head + V5_NAME + 2) > 0 ? 0 : dpl_u32_le (head + V5_NAME + 4);
  const gsize values = V5_NAME + V5_TAG_SIZE + (MIN (name_size, V5_LONGEST_NAME) + 7) / 8 * 8;
  const gint64 offset = (gint64) values + V5_TAG_SIZE;

  if (dpl_u32_le (head + V5_MATRIX) != V5_TYPE_MATRIX || dpl_u32_le (head + V5_ROWS) != file->frame_size)
    return -1;
  return (file->packing->format == 16 ? dpl_u32_le (head + values) == V5_TYPE_INT16
                                      : offset == file->signals->offset)
             ? offset
             : -1;
}

gint64
dpl_wfdb_matlab_find_offset (const DplWfdbFile *file)
{
  guint8 head[V5_NAME + 2 * V5_TAG_SIZE + V5_LONGEST_NAME] = { 0 };

  if (file->signals->offset == 0 ||
      !dpl_input_read (file->input, 0, head, (gsize) MIN (file->input->size, (gint64) sizeof head), NULL))
    return file->signals->offset;
  if (memcmp (head, "MATLAB ", 7) == 0)
    return find_in_version_5 (file, head);

  const guint32 type = dpl_u32_le (head);
  const gboolean is_version_4 = memcmp (head + V4_NAME, "val", 4) == 0;
  return is_version_4 && (type == V4_DOUBLE || type == V4_SINGLE) ? -1 : file->signals->offset;
}
