/* XML from a device, parsed with no access to other files or the network. Names match in any letter case and any
 * namespace, and every function takes a NULL node. */
#pragma once

#include "engine/formats/reader.h"

#include <libxml/tree.h>

/* Whether the file is XML whose root element has this name. */
gboolean dpl_xml_has_root (const DplOpening *opening, const char *name);

xmlDoc *dpl_xml_load (const DplOpening *opening, GError **error);

/* The first element along a path such as "patient/name", below `node`. An empty path is the node itself. */
const xmlNode *dpl_xml_find (const xmlNode *node, const char *path);

/* The first element of this name at any depth below `node`. */
const xmlNode *dpl_xml_search (const xmlNode *node, const char *name);

/* The next sibling of the same name. */
const xmlNode *dpl_xml_next (const xmlNode *node);

/* The text of the element at `path`, or of an attribute for "path@name"; borrowed, and "" if there is none. */
const char *dpl_xml_peek (const xmlNode *node, const char *path);

/* The same, trimmed; NULL if it is empty. */
char *dpl_xml_dup_text (const xmlNode *node, const char *path);

/* Whether the same, trimmed, is `word` in any letter case. */
gboolean dpl_xml_text_is (const xmlNode *node, const char *path, const char *word);

/* The same as a number, which may have a decimal comma. `absent` if it is empty, and NaN if it is something else.
 */
double dpl_xml_number (const xmlNode *node, const char *path, double absent);

/* Little-endian signed integers of `width` bytes (1, 2 or 4), as gint32. */
GArray *dpl_xml_unpack_counts (const guint8 *bytes, gsize size, guint width);

/* Whole numbers separated by white space, as gint32. NULL if there is anything else. */
GArray *dpl_xml_parse_counts (const char *text);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (xmlDoc, xmlFreeDoc)
