#include "engine/formats/xml/document.h"

#include "engine/base/number.h"
#include "engine/formats/counts.h"
#include "engine/formats/encoding.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <string.h>

#define MAX_BYTES (256 << 20)
#define MAX_DEPTH 128
#define MAX_NODES 500000 /* elements and attributes; each takes a few hundred bytes of memory */
#define CHUNK_BYTES (1 << 16)
#define MAX_PROLOGUE_BYTES (1 << 18)
#define MAX_REPAIRED_BYTES (16 << 20)
#define BLANKS " \t\r\n"

/* The root element's name without its prefix: empty if the bytes end before it, and NULL if they do not begin as
 * XML does. */
static char *
find_root_in (const guint8 *bytes, gsize size)
{
  g_autofree char *text = dpl_encoding_to_utf8 (bytes, size);
  const char *next = text + strspn (text, BLANKS);

  if (*next != '<')
    return NULL;
  while (next != NULL && (next[1] == '?' || next[1] == '!')) {
    next = g_str_has_prefix (next, "<!--") ? strstr (next, "-->") : next + 1;
    next = next != NULL ? strchr (next, '<') : NULL;
  }
  if (next == NULL || strpbrk (next, BLANKS "/>") == NULL)
    return g_strdup ("");

  const gsize length = strcspn (++next, BLANKS "/>");
  const char *colon = memchr (next, ':', length), *name = colon != NULL ? colon + 1 : next;
  return g_strndup (name, length - (gsize) (name - next));
}

/* A DTD or a long comment may come first. */
static char *
find_root (const DplOpening *opening)
{
  g_autofree char *root = find_root_in (opening->head, opening->head_size);
  const gint64 size = MIN (opening->input->size, MAX_PROLOGUE_BYTES);
  g_autofree guint8 *bytes = root != NULL && *root == '\0' ? dpl_input_load (opening->input, 0, size, NULL) : NULL;

  return bytes != NULL ? find_root_in (bytes, (gsize) size) : g_steal_pointer (&root);
}

gboolean
dpl_xml_has_root (const DplOpening *opening, const char *name)
{
  g_autofree char *root = find_root (opening);

  return root != NULL && g_ascii_strcasecmp (root, name) == 0;
}

gboolean
dpl_xml_sniff (const DplOpening *opening)
{
  g_autofree char *root = find_root (opening);

  return root != NULL;
}

DplRecording *
dpl_xml_refuse (const DplOpening *opening, GError **error)
{
  g_autofree char *root = find_root (opening), *name = dpl_text_from_bytes (root, 40);

  return dpl_refuse (error, DPL_ERROR_UNKNOWN_FORMAT,
                     _ ("It is XML that begins with <%s>, and not GE MUSE, Philips or HL7 aECG"),
                     name != NULL ? name : "");
}

typedef struct {
  guint depth;
  gint64 n_nodes;
  GError *error;
} Guard;

static void
stop (xmlParserCtxt *parser, DplError code, const char *message)
{
  Guard *guard = parser->_private;

  if (guard->error == NULL)
    dpl_fail (&guard->error, code, "%s", message);
  xmlStopParser (parser);
}

static void
on_start (void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri, int n_namespaces,
          const xmlChar **namespaces, int n_attributes, int n_defaulted, const xmlChar **attributes)
{
  Guard *guard = ((xmlParserCtxt *) context)->_private;

  guard->n_nodes += 1 + n_attributes + n_namespaces;
  if (++guard->depth > MAX_DEPTH)
    stop (context, DPL_ERROR_LIMIT, _ ("Its XML is nested deeper than the limit of 128"));
  else if (guard->n_nodes > MAX_NODES)
    stop (context, DPL_ERROR_LIMIT, _ ("Its XML has more than the limit of 500,000 elements and attributes"));
  else
    xmlSAX2StartElementNs (context, name, prefix, uri, n_namespaces, namespaces, n_attributes, n_defaulted,
                           attributes);
}

static void
on_end (void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
  ((Guard *) ((xmlParserCtxt *) context)->_private)->depth--;
  xmlSAX2EndElementNs (context, name, prefix, uri);
}

/* An entity can name another file, or expand to any size. No device declares one. */
static void
on_entity (void *context, const xmlChar *name, int type, const xmlChar *public_id, const xmlChar *system_id,
           xmlChar *content)
{
  stop (context, DPL_ERROR_DENIED, _ ("Its XML declares entities, which are refused for safety"));
}

static void
on_error (void *context, xmlError *error)
{
  Guard *guard = ((xmlParserCtxt *) context)->_private;

  if (error->level == XML_ERR_FATAL && guard->error == NULL) {
    g_autofree char *reason = dpl_text_from_bytes (error->message != NULL ? error->message : "", 120);

    dpl_fail (&guard->error, DPL_ERROR_DAMAGED, _ ("Its XML is cut short or damaged on line %d (%s)"), error->line,
              reason != NULL ? reason : "");
  }
}

/* The name in <?xml ... encoding="NAME"?>, or NULL. */
static char *
find_declared_encoding (const char *text)
{
  g_autofree char *declaration = g_strndup (text, MIN (strcspn (text, ">"), 200));
  const char *name = strstr (declaration, "encoding");

  if (name == NULL)
    return NULL;
  name += strlen ("encoding");
  name += strspn (name, BLANKS "=\"'");
  return g_strndup (name, strcspn (name, "\"'/"));
}

/* A file saved again often keeps a declaration that is no longer true, so the bytes count for more: only text that
 * is neither Unicode nor declared otherwise is Windows-1252. */
static char *
load_utf8 (const DplOpening *opening, GError **error)
{
  const gsize size = (gsize) opening->input->size;
  const DplEncoding encoding = dpl_encoding_detect (opening->head, opening->head_size);
  g_autofree guint8 *bytes =
      dpl_input_load (opening->input, encoding.mark_size, (gint64) (size - encoding.mark_size), error);

  if (bytes == NULL)
    return NULL;
  if (encoding.width == 1 && g_utf8_validate ((const char *) bytes, -1, NULL))
    return (char *) g_steal_pointer (&bytes);

  g_autofree char *declared = encoding.width == 1 ? find_declared_encoding ((const char *) bytes) : NULL;
  const gboolean believed = declared != NULL && g_ascii_strncasecmp (declared, "UTF", 3) != 0 &&
                            g_ascii_strcasecmp (declared, "ISO-8859-1") != 0;
  char *text = believed ? g_convert ((const char *) bytes, -1, "UTF-8", declared, NULL, NULL, NULL) : NULL;
  return text != NULL ? text : dpl_encoding_decode (encoding, bytes, size - encoding.mark_size);
}

/* Devices copy what people type into the file as it is, with control characters and bare ampersands. Takes `text`.
 */
static char *
repair (char *text)
{
  gsize size = 0;

  for (; text[size] != '\0'; size++)
    if ((guchar) text[size] < ' ' && text[size] != '\n')
      text[size] = text[size] == '\r' && text[size + 1] != '\n' ? '\n' : ' ';
  if (size > MAX_REPAIRED_BYTES || strchr (text, '&') == NULL)
    return text;

  g_autofree char *given = text;
  g_autoptr (GRegex) control = g_regex_new ("&#(x0*1?[[:xdigit:]]|0*[12]?[0-9]|0*3[01]);", G_REGEX_RAW, 0, NULL);
  g_autoptr (GRegex) bare = g_regex_new ("&(?!#?[[:alnum:]]+;)", G_REGEX_RAW, 0, NULL);
  g_autofree char *spaced = g_regex_replace_literal (control, given, -1, 0, " ", 0, NULL);
  char *escaped = spaced != NULL ? g_regex_replace_literal (bare, spaced, -1, 0, "&amp;", 0, NULL) : NULL;
  return escaped != NULL ? escaped : g_steal_pointer (&given);
}

typedef struct {
  const char *text;
  gsize size;
  gsize done;
  const DplJob *job;
  Guard *guard;
} Feed;

static int
on_read (void *context, char *buffer, int room)
{
  Feed *feed = context;
  const gsize size = MIN ((gsize) room, feed->size - feed->done);

  if (feed->guard->error != NULL ||
      (feed->done / CHUNK_BYTES != (feed->done + size) / CHUNK_BYTES &&
       !dpl_job_step (feed->job, (double) feed->done / (double) feed->size, &feed->guard->error)))
    return 0;
  memcpy (buffer, feed->text + feed->done, size);
  feed->done += size;
  return (int) size;
}

static xmlParserCtxt *
new_parser (Guard *guard)
{
  static gsize initialised;

  if (g_once_init_enter (&initialised)) {
    xmlInitParser ();
    g_once_init_leave (&initialised, 1);
  }

  xmlParserCtxt *parser = xmlNewParserCtxt ();
  parser->_private = guard;
  parser->sax->startElementNs = on_start;
  parser->sax->endElementNs = on_end;
  parser->sax->entityDecl = on_entity;
  parser->sax->serror = (xmlStructuredErrorFunc) on_error;
  parser->sax->externalSubset = NULL;
  parser->sax->attributeDecl = NULL;
  parser->sax->elementDecl = NULL;
  parser->sax->reference = NULL;
  parser->sax->comment = NULL;
  parser->sax->processingInstruction = NULL;
  return parser;
}

xmlDoc *
dpl_xml_load (const DplOpening *opening, GError **error)
{
  if (opening->input->size > MAX_BYTES)
    return dpl_refuse (error, DPL_ERROR_LIMIT, _ ("It is larger than the limit of 256 MiB for XML"));

  g_autofree char *text = load_utf8 (opening, error);
  if (text == NULL)
    return NULL;

  text = repair (text);

  /* The declaration is dropped, since the text is UTF-8 by now whatever it says. */
  const char *start = text + strspn (text, BLANKS);
  if (g_ascii_strncasecmp (start, "<?xml ", 6) == 0 && strstr (start, "?>") != NULL)
    start = strstr (start, "?>") + 2;

  Guard guard = { 0 };
  Feed feed = { start, strlen (start), 0, opening->job, &guard };
  xmlParserCtxt *parser = new_parser (&guard);
  g_autoptr (xmlDoc) document =
      xmlCtxtReadIO (parser, on_read, NULL, &feed, NULL, NULL,
                     XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_NOCDATA | XML_PARSE_NOBLANKS | XML_PARSE_COMPACT);
  xmlFreeParserCtxt (parser);
  if (guard.error != NULL) {
    g_propagate_error (error, guard.error);
    return NULL;
  }
  if (document == NULL)
    return dpl_refuse (error, DPL_ERROR_DAMAGED, _ ("Its XML cannot be read"));
  return g_steal_pointer (&document);
}

static gboolean
is_named (const xmlChar *full_name, const char *name, gsize length)
{
  const char *colon = strchr ((const char *) full_name, ':'),
             *local = colon != NULL ? colon + 1 : (const char *) full_name;

  return g_ascii_strncasecmp (local, name, length) == 0 && local[length] == '\0';
}

static const xmlNode *
find_from (const xmlNode *node, const char *name, gsize length)
{
  while (node != NULL && !(node->type == XML_ELEMENT_NODE && is_named (node->name, name, length)))
    node = node->next;
  return node;
}

const xmlNode *
dpl_xml_find (const xmlNode *node, const char *path)
{
  for (gsize length; node != NULL && (length = strcspn (path, "/@")) > 0; path += length + (path[length] == '/'))
    node = find_from (node->children, path, length);
  return node;
}

const xmlNode *
dpl_xml_search (const xmlNode *node, const char *name)
{
  const xmlNode *found = dpl_xml_find (node, name);

  for (const xmlNode *child = node != NULL ? node->children : NULL; child != NULL && found == NULL;
       child = child->next)
    if (child->type == XML_ELEMENT_NODE)
      found = dpl_xml_search (child, name);
  return found;
}

const xmlNode *
dpl_xml_next (const xmlNode *node)
{
  return node != NULL ? find_from (node->next, (const char *) node->name, strlen ((const char *) node->name))
                      : NULL;
}

const char *
dpl_xml_peek (const xmlNode *node, const char *path)
{
  const char *at = strchr (path, '@');
  const xmlNode *element = dpl_xml_find (node, path),
                *text = element != NULL && at == NULL ? element->children : NULL;

  for (const xmlAttr *attribute = element != NULL && at != NULL ? element->properties : NULL; attribute != NULL;
       attribute = attribute->next)
    if (is_named (attribute->name, at + 1, strlen (at + 1)))
      text = attribute->children;
  return text != NULL && text->type == XML_TEXT_NODE && text->content != NULL ? (const char *) text->content : "";
}

char *
dpl_xml_dup_text (const xmlNode *node, const char *path)
{
  const gsize longest = 1024;
  const char *text = dpl_xml_peek (node, path);

  return dpl_text_from_bytes (text + strspn (text, BLANKS), longest);
}

gboolean
dpl_xml_text_is (const xmlNode *node, const char *path, const char *word)
{
  g_autofree char *text = dpl_xml_dup_text (node, path);

  return text != NULL && g_ascii_strcasecmp (text, word) == 0;
}

double
dpl_xml_number (const xmlNode *node, const char *path, double absent)
{
  g_autofree char *text = dpl_xml_dup_text (node, path);
  double value = NAN;

  if (text == NULL)
    return absent;
  dpl_parse_number (g_strdelimit (text, ",", '.'), &value);
  return value;
}

GArray *
dpl_xml_unpack_counts (const guint8 *bytes, gsize size, guint width)
{
  const guint n = (guint) (size / width);
  GArray *counts = g_array_set_size (g_array_sized_new (FALSE, FALSE, sizeof (gint32), n), n);

  dpl_unpack_counts ((DplIntegers){ width }, bytes, n, (gint32 *) counts->data);
  return counts;
}

GArray *
dpl_xml_parse_counts (const char *text)
{
  g_autoptr (GArray) counts = g_array_new (FALSE, FALSE, sizeof (gint32));

  for (;;) {
    while (g_ascii_isspace (*text))
      text++;
    if (*text == '\0')
      return g_steal_pointer (&counts);

    const gboolean negative = *text == '-';
    const char *digits = text += negative || *text == '+';
    gint64 size = 0;
    for (; g_ascii_isdigit (*text) && size <= G_MAXINT32; text++)
      size = size * 10 + (*text - '0');
    if (text == digits || size > G_MAXINT32 || (*text != '\0' && !g_ascii_isspace (*text)))
      return NULL;

    const gint32 count = (gint32) (negative ? -size : size);
    g_array_append_val (counts, count);
  }
}
