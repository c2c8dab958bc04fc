#include "engine/leads/sites.h"

#include "engine/base/error.h"
#include "engine/base/i18n.h"
#include "engine/base/number.h"
#include "engine/leads/small-file.h"

#define GRID_COLUMNS 24
#define GRID_ROWS 11
#define MAX_FILE_BYTES (1 << 20)

enum { NAME, ANGLE, HEIGHT };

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

static gboolean
add_site (const char *const *cells, guint line, gpointer user_data, GError **error)
{
  DplSites *sites = user_data;
  DplSite site;

  if (*cells[NAME] == '\0' || !dpl_parse_number (cells[ANGLE], &site.angle_deg) ||
      !dpl_parse_number (cells[HEIGHT], &site.height_cm))
    return dpl_fail (error, DPL_ERROR_DAMAGED, _ ("Line %u does not hold a name, an angle and a height"), line);
  if (site.angle_deg < -360 || site.angle_deg > 360)
    return dpl_fail (error, DPL_ERROR_INVALID, _ ("The angle on line %u is not between −360 and 360 degrees"),
                     line);
  if (site.height_cm < DPL_TORSO_BOTTOM_CM || site.height_cm > DPL_TORSO_TOP_CM)
    return dpl_fail (error, DPL_ERROR_INVALID,
                     _ ("The site on line %u is off the torso, whose heights run from %d to %d cm above V1"), line,
                     (int) DPL_TORSO_BOTTOM_CM, (int) DPL_TORSO_TOP_CM);
  if (g_strv_contains ((const char *const *) sites->names, cells[NAME]))
    return dpl_fail (error, DPL_ERROR_INVALID, _ ("Line %u repeats the name “%s”"), line, cells[NAME]);
  if (sites->n_sites == DPL_MAX_SITES)
    return dpl_fail (error, DPL_ERROR_LIMIT, _ ("It lists more than %d sites"), DPL_MAX_SITES);
  sites->names[sites->n_sites] = g_strdup (cells[NAME]);
  sites->sites[sites->n_sites++] = site;
  return TRUE;
}

DplSites *
dpl_sites_load (const char *path, GError **error)
{
  g_autoptr (DplSites) sites = sites_new ();

  if (!dpl_small_table_read (path, MAX_FILE_BYTES, "name,angle_deg,height_cm", add_site, sites, error))
    return NULL;
  if (sites->n_sites == 0) {
    dpl_fail (error, DPL_ERROR_TOO_LITTLE, _ ("It lists no sites"));
    return NULL;
  }
  return g_steal_pointer (&sites);
}

GString *
dpl_sites_to_csv (const DplSites *sites, const float *uncertainty)
{
  GString *text = g_string_new ("name,angle_deg,height_cm,uncertainty\n");

  for (guint i = 0; i < sites->n_sites; i++) {
    dpl_append_csv_text (text, sites->names[i]);
    g_string_append_c (text, ',');
    dpl_append_number (text, sites->sites[i].angle_deg, 2);
    g_string_append_c (text, ',');
    dpl_append_number (text, sites->sites[i].height_cm, 2);
    g_string_append_c (text, ',');
    dpl_append_number (text, uncertainty[i], 3);
    g_string_append_c (text, '\n');
  }
  return text;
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
