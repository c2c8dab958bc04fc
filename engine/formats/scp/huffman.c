#include "engine/formats/scp/huffman.h"

#include "engine/formats/input.h"

#define DEFAULT_TABLE 19999 /* in place of the number of tables */
#define CODE_SIZE 9         /* bytes: prefix bits, all bits, mode, value (2), prefix (4, its first bit lowest) */
#define MAX_NODES (1 << 18)

/* A node of a binary tree. The first nodes are the roots of the tables. */
typedef struct {
  guint next[2]; /* 0 where there is none */
  gboolean is_leaf;
  gboolean switches; /* to the table numbered `value` */
  guint extra_bits;  /* that follow and hold the value, if it is not `value` */
  int value;
} Node;

struct DplHuffman {
  GArray *nodes;
  guint n_tables;
};

static gboolean
add_code (DplHuffman *huffman, guint table, guint32 prefix, guint n_bits, Node leaf)
{
  guint at = table;

  if (n_bits == 0 || n_bits > 32 || leaf.extra_bits > 32 || huffman->nodes->len > MAX_NODES)
    return FALSE;
  for (guint i = 0; i < n_bits; i++) {
    guint *next = &g_array_index (huffman->nodes, Node, at).next[prefix >> i & 1];

    if (*next == 0)
      *next = huffman->nodes->len;
    at = *next;
    g_array_set_size (huffman->nodes, MAX (huffman->nodes->len, at + 1));
  }
  leaf.is_leaf = TRUE;
  g_array_index (huffman->nodes, Node, at) = leaf;
  return TRUE;
}

/* Zero is "0". Up to 8, a size is that many ones, a zero and a sign. Larger values follow nine ones and a zero in 8
 * bits, or ten ones in 16. */
static void
add_default_table (DplHuffman *huffman)
{
  add_code (huffman, 0, 0, 1, (Node){ .value = 0 });
  for (int size = 1; size <= 8; size++) {
    add_code (huffman, 0, (1U << size) - 1, (guint) size + 2, (Node){ .value = size });
    add_code (huffman, 0, ((1U << size) - 1) | 2U << size, (guint) size + 2, (Node){ .value = -size });
  }
  add_code (huffman, 0, 0x1ff, 10, (Node){ .extra_bits = 8 });
  add_code (huffman, 0, 0x3ff, 10, (Node){ .extra_bits = 16 });
}

static gboolean
add_own_tables (DplHuffman *huffman, const guint8 *bytes, const guint8 *end)
{
  for (guint table = 0; table < huffman->n_tables; table++) {
    if (end - bytes < 2 || (end - bytes - 2) / CODE_SIZE < dpl_u16_le (bytes))
      return FALSE;

    const guint n_codes = dpl_u16_le (bytes);
    bytes += 2;
    for (guint i = 0; i < n_codes; i++, bytes += CODE_SIZE) {
      const Node leaf = { .switches = bytes[2] == 0,
                          .extra_bits = MAX (bytes[1], bytes[0]) - bytes[0],
                          .value = dpl_i16_le (bytes + 3) };

      if ((leaf.switches && (leaf.value < 1 || leaf.value > (int) huffman->n_tables)) ||
          !add_code (huffman, table, dpl_u32_le (bytes + 5), bytes[0], leaf))
        return FALSE;
    }
  }
  return TRUE;
}

DplHuffman *
dpl_huffman_new (const guint8 *bytes, gsize size)
{
  if (size < 2 || dpl_u16_le (bytes) == 0)
    return NULL;

  g_autoptr (DplHuffman) huffman = g_new (DplHuffman, 1);
  const gboolean is_default = dpl_u16_le (bytes) == DEFAULT_TABLE;
  huffman->n_tables = is_default ? 1 : dpl_u16_le (bytes);
  huffman->nodes = g_array_set_size (g_array_new (FALSE, TRUE, sizeof (Node)), huffman->n_tables);
  if (is_default)
    add_default_table (huffman);
  return is_default || add_own_tables (huffman, bytes + 2, bytes + size) ? g_steal_pointer (&huffman) : NULL;
}

void
dpl_huffman_free (DplHuffman *huffman)
{
  g_array_unref (huffman->nodes);
  g_free (huffman);
}

static inline guint
get_bit (const guint8 *bytes, gsize bit)
{
  return bytes[bit / 8] >> (7 - bit % 8) & 1;
}

gsize
dpl_huffman_decode (const DplHuffman *huffman, const guint8 *bytes, gsize size, gsize wanted, gint32 *values)
{
  const Node *nodes = (const Node *) huffman->nodes->data;
  guint table = 0, at = 0;
  gsize n = 0;

  for (gsize bit = 0; n < wanted && bit < 8 * size;) {
    at = nodes[at].next[get_bit (bytes, bit++)];

    const Node *node = &nodes[at];
    if (at == 0 || bit + node->extra_bits > 8 * size)
      break;
    if (!node->is_leaf)
      continue;

    guint32 extra = 0;
    for (guint i = 0; i < node->extra_bits; i++)
      extra = extra << 1 | get_bit (bytes, bit++);
    if (node->switches)
      table = (guint) node->value - 1;
    else
      values[n++] = node->extra_bits > 0 ? dpl_sign_extend (extra, node->extra_bits) : node->value;
    at = table;
  }
  return n;
}
