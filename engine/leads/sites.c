#include "engine/leads/sites.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/number.h"
#include "engine/leads/small-file.h"

#include <string.h>

#define GRID_COLUMNS 24
#define GRID_ROWS 11
#define MAX_FILE_BYTES (1 << 20)

enum { NAME, ANGLE, HEIGHT, N_COLUMNS };
static const char *const column_names[N_COLUMNS] = { "name", "angle_deg", "height_cm" };

static DplSites *
sites_new (void)
{
  DplSites *sites = g_new0 (DplSites, 1);

  sites->sites = g_new0 (DplSite, DPL_MAX_SITES);
  sites->names = g_new0 (char *, DPL_MAX_SITES + 1);
  return sites;
}

DplSites *
dpl_sites_new_default (void)
{
  DplSites *sites = sites_new ();

  for (int row = 0; row < GRID_ROWS; row++)
    for (int column = 0; column < GRID_COLUMNS; column++) {
      const DplSite site = { 360.0 * column / GRID_COLUMNS,
                             DPL_MAP_TOP_CM + (DPL_MAP_BOTTOM_CM - DPL_MAP_TOP_CM) * row / (GRID_ROWS - 1) };

      sites->names[sites->n_sites] = g_strdup_printf ("a%03d_h%+03d", (int) site.angle_deg, (int) site.height_cm);
      sites->sites[sites->n_sites++] = site;
    }
  return sites;
}

/* The cells of a line, unquoted and trimmed. Where semicolons separate them, a comma is a decimal mark. */
static GStrv
split_cells (const char *line, char separator)
{
  g_autoptr (GStrvBuilder) cells = g_strv_builder_new ();
  g_autoptr (GString) cell = g_string_new (NULL);
  gboolean quoted = FALSE;

  for (const char *at = line;; at++) {
    if (*at == '\0' || (*at == separator && !quoted)) {
      g_strv_builder_add (cells, g_strstrip (cell->str));
      g_string_truncate (cell, 0);
      if (*at == '\0')
        return g_strv_builder_end (cells);
    } else if (*at == '"' && !(quoted && at[1] == '"')) {
      quoted = !quoted;
    } else {
      g_string_append_c (cell, *at == ',' && separator == ';' ? '.' : *at);
      at += *at == '"';
    }
  }
}

static gboolean
find_columns (GStrv header, guint columns[N_COLUMNS], GError **error)
{
  for (guint i = 0; i < N_COLUMNS; i++) {
    for (columns[i] = 0; header[columns[i]] != NULL; columns[i]++)
      if (g_ascii_strcasecmp (header[columns[i]], column_names[i]) == 0)
        break;
    if (header[columns[i]] == NULL)
      return dpl_fail (error, DPL_ERROR_UNKNOWN_FORMAT,
                       _ ("It has no column “%s”; a list of sites starts with the line name,angle_deg,height_cm"),
                       column_names[i]);
  }
  return TRUE;
}

static gboolean
add_site (DplSites *sites, GStrv cells, const guint columns[N_COLUMNS], guint line, GError **error)
{
  DplSite site;

  if (g_strv_length (cells) <= MAX (columns[NAME], MAX (columns[ANGLE], columns[HEIGHT])) ||
      *cells[columns[NAME]] == '\0' || !dpl_parse_number (cells[columns[ANGLE]], &site.angle_deg) ||
      !dpl_parse_number (cells[columns[HEIGHT]], &site.height_cm))
    return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("Line %u does not hold a name, an angle and a height"), line);
  if (site.angle_deg < -360 || site.angle_deg > 360)
    return dpl_fail (error, DPL_ERROR_INVALID, _ ("The angle on line %u is not between −360 and 360 degrees"),
                     line);
  if (site.height_cm < DPL_TORSO_BOTTOM_CM || site.height_cm > DPL_TORSO_TOP_CM)
    return dpl_fail (error, DPL_ERROR_INVALID,
                     _ ("The site on line %u is off the torso, whose heights run from %d to %d cm above V1"), line,
                     (int) DPL_TORSO_BOTTOM_CM, (int) DPL_TORSO_TOP_CM);
  if (g_strv_contains ((const char *const *) sites->names, cells[columns[NAME]]))
    return dpl_fail (error, DPL_ERROR_INVALID, _ ("Line %u repeats the name “%s”"), line, cells[columns[NAME]]);
  if (sites->n_sites == DPL_MAX_SITES)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("It lists more than %d sites"), DPL_MAX_SITES);
  sites->names[sites->n_sites] = g_strdup (cells[columns[NAME]]);
  sites->sites[sites->n_sites++] = site;
  return TRUE;
}

DplSites *
dpl_sites_load (const char *path, GError **error)
{
  g_autofree char *text = dpl_small_file_read (path, MAX_FILE_BYTES, error);

  if (text == NULL)
    return NULL;

  g_auto (GStrv) lines = g_strsplit (text, strchr (text, '\n') != NULL ? "\n" : "\r", -1);
  g_autoptr (DplSites) sites = sites_new ();
  guint columns[N_COLUMNS] = { 0 };
  char separator = '\0';

  for (guint i = 0; lines[i] != NULL; i++) {
    const gboolean is_header = separator == '\0';

    if (lines[i][strspn (lines[i], ",; \t\r")] == '\0')
      continue;
    if (is_header)
      separator = strchr (lines[i], ';') != NULL ? ';' : strchr (lines[i], ',') != NULL ? ',' : '\t';

    g_auto (GStrv) cells = split_cells (lines[i], separator);
    if (!(is_header ? find_columns (cells, columns, error) : add_site (sites, cells, columns, i + 1, error)))
      return NULL;
  }
  if (sites->n_sites == 0) {
    dpl_fail (error, DPL_ERROR_TOO_LITTLE, _ ("It lists no sites"));
    return NULL;
  }
  return g_steal_pointer (&sites);
}

char *
dpl_sites_to_csv (const DplSites *sites)
{
  GString *text = g_string_new ("name,angle_deg,height_cm\n");

  for (guint i = 0; i < sites->n_sites; i++) {
    dpl_append_csv_text (text, sites->names[i]);
    g_string_append_c (text, ',');
    dpl_append_number (text, sites->sites[i].angle_deg, 2);
    g_string_append_c (text, ',');
    dpl_append_number (text, sites->sites[i].height_cm, 2);
    g_string_append_c (text, '\n');
  }
  return g_string_free (text, FALSE);
}

void
dpl_sites_free (DplSites *sites)
{
  if (sites == NULL)
    return;
  g_strfreev (sites->names);
  g_free (sites->sites);
  g_free (sites);
}
