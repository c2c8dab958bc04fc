/* Run by the build: solves the bounded conductor in the torso's shape, and prints the tables of field-tables.h as
 * C. */
#include "engine/leads/conductor.h"
#include "engine/leads/field-tables.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>
#include <math.h>
#include <stdio.h>

#define N_GRID (DPL_FIELD_ROWS * DPL_FIELD_COLUMNS)
#define N_PROBES (N_GRID + DPL_MAX_ELECTRODES)

/* The ventricles are an ellipsoid 12 by 9 cm behind the lower sternum, whose apex points left, down and forward. */
static const double heart_centre_cm[3] = { 2.5, 3.5, -3.5 };
static const double heart_axes_cm[3][3] = { { 4.04, 3.10, -3.54 }, { 3.03, 0, 3.46 }, { 1.73, -3.98, -1.52 } };

/* How hearts lie differently, most of all in height against the ribs that place the electrodes. */
static const double heart_shifts_cm[][3] = { { 0, 0, 0 },    { 2, 0, 0 }, { -2, 0, 0 }, { 0, 3.5, 0 },
                                             { 0, -3.5, 0 }, { 0, 0, 1 }, { 0, 0, -1 } };

/* Sources this near each other act together, as on one wavefront. */
#define COHERENCE_CM 3.0
#define N_SOURCES 33  /* the points of a lattice of half-axes that lie in the ellipsoid */
#define N_PATTERNS 10 /* of their strengths: the constant, linear and quadratic ones */
#define N_FIELDS (G_N_ELEMENTS (heart_shifts_cm) * N_PATTERNS * 3)

/* The middle of the whole heart, atria included. */
static const double lattice_centre_cm[3] = { 2.5, 2, -3 };

/* The build fails if more of any source's current than this crosses the skin. */
#define MAX_LEAK 0.1

static void
add_point (GArray *points, DplSite site, double outwards_cm)
{
  DplArrow point;

  dpl_torso_get_point (site, point.at, point.along);
  for (guint axis = 0; axis < 3; axis++)
    point.at[axis] += outwards_cm * point.along[axis];
  g_array_append_val (points, point);
}

static void
add_ring (GArray *points, double height_cm, guint n, double outwards_cm)
{
  const double stagger = points->len / n % 2 == 0 ? 0 : 0.5;

  for (guint i = 0; i < n; i++)
    add_point (points, (DplSite){ 360 * (i + stagger) / n, height_cm }, outwards_cm);
}

/* Over the heart the sources are shallow and the field is sharp, so the points are closer: n by n more. */
static void
add_precordium (GArray *points, guint n, double outwards_cm)
{
  for (guint row = 0; row < n; row++)
    for (guint column = 0; column < n; column++)
      add_point (points, (DplSite){ -25 + 90.0 * column / (n - 1), -14 + 20.0 * row / (n - 1) }, outwards_cm);
}

/* Closes an end of the torso with a flat lid. */
static void
add_lid (GArray *points, double height_cm, guint n_rings, guint n_at_rim, double outwards_cm)
{
  const double side = height_cm > 0 ? -1 : 1;

  for (guint ring = 0; ring < n_rings; ring++) {
    const double scale = (ring + 0.5) / n_rings;
    const guint first = points->len;

    add_ring (points, height_cm, (guint) ceil (n_at_rim * scale), 0);
    for (guint i = first; i < points->len; i++) {
      DplArrow *point = &g_array_index (points, DplArrow, i);

      *point = (DplArrow){ { point->at[0] * scale, point->at[1] + side * outwards_cm, point->at[2] * scale },
                           { 0, side, 0 } };
    }
  }
}

/* Rings `step_cm` apart along the flank, and so closer in height over the shoulders. */
static GArray *
cover_torso (double step_cm, guint n_round, double outwards_cm)
{
  GArray *points = g_array_new (FALSE, FALSE, sizeof (DplArrow));
  double height_cm = DPL_TORSO_BOTTOM_CM + step_cm / 4;

  while (height_cm < DPL_TORSO_TOP_CM) {
    const gboolean above_shoulders = height_cm > DPL_MAP_TOP_CM;
    double at[3], normal[3];

    add_ring (points, height_cm, n_round, above_shoulders ? 0.6 * outwards_cm : outwards_cm);
    dpl_torso_get_point ((DplSite){ 90, height_cm + step_cm / 4 }, at, normal);
    height_cm += step_cm * fabs (normal[0]);
  }
  add_lid (points, DPL_TORSO_BOTTOM_CM, n_round / 8, n_round, outwards_cm);
  add_lid (points, DPL_TORSO_TOP_CM, n_round / 16, n_round / 2, 0.6 * outwards_cm);
  return points;
}

static DplConductor *
make_conductor (void)
{
  g_autoptr (GArray) skin = cover_torso (2.2, 44, 0);
  g_autoptr (GArray) images = cover_torso (4, 24, 5);
  g_autoptr (GArray) probes = g_array_new (FALSE, TRUE, sizeof (DplArrow));
  DplElectrode electrodes[DPL_MAX_ELECTRODES];

  add_precordium (skin, 26, 0);
  add_precordium (images, 14, 2.5);
  dpl_torso_list_electrodes (DPL_LEADS_ALL, electrodes);
  g_array_set_size (probes, N_PROBES);
  for (guint i = 0; i < N_PROBES; i++) {
    const guint row = i / DPL_FIELD_COLUMNS, column = i % DPL_FIELD_COLUMNS;
    const DplSite on_grid = { 360.0 * column / DPL_FIELD_COLUMNS,
                              DPL_TORSO_BOTTOM_CM +
                                  (DPL_TORSO_TOP_CM - DPL_TORSO_BOTTOM_CM) * row / (DPL_FIELD_ROWS - 1) };

    dpl_torso_get_point (i < N_GRID ? on_grid : electrodes[i - N_GRID].site, g_array_index (probes, DplArrow, i).at,
                         NULL);
  }
  return dpl_conductor_new (skin, images, probes);
}

/* Writes the grid's potentials against Wilson's terminal, and the leads. */
static void
solve (const DplConductor *conductor, const DplArrow *dipoles, guint n_dipoles, double grid[N_GRID],
       double leads[DPL_N_LEADS])
{
  DplElectrode electrodes[DPL_MAX_ELECTRODES];
  double potentials[N_PROBES], weights[DPL_MAX_ELECTRODES];
  const double *at_electrodes = potentials + N_GRID;
  const double leak = dpl_conductor_solve (conductor, dipoles, n_dipoles, potentials);

  if (!(leak < MAX_LEAK))
    g_error ("%.2f of a source's current crosses the skin", leak);
  for (DplLead lead = 0; lead < DPL_N_LEADS; lead++) {
    dpl_torso_get_lead_network (lead, electrodes, weights);
    leads[lead] = cblas_ddot (DPL_MAX_ELECTRODES, weights, 1, at_electrodes, 1);
  }
  for (guint i = 0; i < N_GRID; i++) /* the limbs' electrodes are the first three */
    grid[i] = potentials[i] - (at_electrodes[0] + at_electrodes[1] + at_electrodes[2]) / 3;
}

/* Replaces a symmetric matrix by its eigenvectors, in columns, largest eigenvalue first. */
static gsl_vector *
diagonalise (gsl_matrix *matrix)
{
  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc (matrix->size1);
  gsl_matrix *vectors = gsl_matrix_alloc (matrix->size1, matrix->size1);
  gsl_vector *values = gsl_vector_alloc (matrix->size1);

  gsl_eigen_symmv (matrix, values, vectors, workspace);
  gsl_eigen_symmv_sort (values, vectors, GSL_EIGEN_SORT_VAL_DESC);
  gsl_matrix_memcpy (matrix, vectors);
  gsl_matrix_free (vectors);
  gsl_eigen_symmv_free (workspace);
  return values;
}

/* Places the sources about the heart's centre, and writes the independent patterns of their strengths. */
static void
spread_sources (double offsets_cm[N_SOURCES][3], double patterns[N_SOURCES][N_SOURCES])
{
  gsl_matrix_view coherence = gsl_matrix_view_array (patterns[0], N_SOURCES, N_SOURCES);
  guint n = 0;

  for (int node = 0; node < 125; node++) {
    const int a = node % 5 - 2, b = node / 5 % 5 - 2, c = node / 25 - 2;

    if (a * a + b * b + c * c > 4)
      continue;
    for (guint axis = 0; axis < 3; axis++)
      offsets_cm[n][axis] =
          (a * heart_axes_cm[0][axis] + b * heart_axes_cm[1][axis] + c * heart_axes_cm[2][axis]) / 2;
    n++;
  }
  g_assert (n == N_SOURCES);
  for (guint i = 0; i < n; i++)
    for (guint j = 0; j < n; j++) {
      const double *p = offsets_cm[i], *q = offsets_cm[j];

      patterns[i][j] = exp (-0.5 * pow (hypot (hypot (p[0] - q[0], p[1] - q[1]), p[2] - q[2]) / COHERENCE_CM, 2));
    }

  gsl_vector *variances = diagonalise (&coherence.matrix);

  for (guint i = 0; i < n; i++)
    for (guint j = 0; j < N_PATTERNS; j++)
      patterns[i][j] *= sqrt (gsl_vector_get (variances, j));
  gsl_vector_free (variances);
}

/* A row for each independent source pattern of each heart. Every heart has the same power in the eight leads. */
static gsl_matrix *
solve_hearts (const DplConductor *conductor)
{
  gsl_matrix *fields = gsl_matrix_alloc (N_FIELDS, N_GRID);
  double offsets_cm[N_SOURCES][3], patterns[N_SOURCES][N_SOURCES], leads[DPL_N_LEADS];

  spread_sources (offsets_cm, patterns);
  for (guint heart = 0; heart < G_N_ELEMENTS (heart_shifts_cm); heart++) {
    gsl_matrix_view own = gsl_matrix_submatrix (fields, heart * N_PATTERNS * 3, 0, N_PATTERNS * 3, N_GRID);
    double power = 0;

    for (guint row = 0; row < N_PATTERNS * 3; row++) {
      DplArrow dipoles[N_SOURCES] = { 0 };

      for (guint i = 0; i < N_SOURCES; i++) {
        for (guint axis = 0; axis < 3; axis++)
          dipoles[i].at[axis] = heart_centre_cm[axis] + heart_shifts_cm[heart][axis] + offsets_cm[i][axis];
        dipoles[i].along[row % 3] = patterns[i][row / 3];
      }
      solve (conductor, dipoles, N_SOURCES, gsl_matrix_ptr (&own.matrix, row, 0), leads);
      for (DplLead lead = 0; lead < DPL_N_LEADS; lead++)
        power += DPL_LEADS_EIGHT & DPL_LEAD_BIT (lead) ? leads[lead] * leads[lead] : 0;
    }
    gsl_matrix_scale (&own.matrix, 1 / sqrt (power * G_N_ELEMENTS (heart_shifts_cm)));
  }
  return fields;
}

/* The principal components of `fields`, by grid point then mode. */
static gsl_matrix *
find_modes (const gsl_matrix *fields)
{
  gsl_matrix *gram = gsl_matrix_calloc (N_FIELDS, N_FIELDS), *modes = gsl_matrix_alloc (N_GRID, DPL_N_MODES);
  const gsl_matrix_view leading = gsl_matrix_submatrix (gram, 0, 0, N_FIELDS, DPL_N_MODES);

  gsl_blas_dsyrk (CblasLower, CblasNoTrans, 1, fields, 0, gram);
  gsl_vector_free (diagonalise (gram));
  gsl_blas_dgemm (CblasTrans, CblasNoTrans, 1, fields, &leading.matrix, 0, modes);
  gsl_matrix_free (gram);
  return modes;
}

/* The modes' coefficients for each dipole of the lattice. */
static gsl_matrix *
project_lattice (const DplConductor *conductor, const gsl_matrix *modes)
{
  gsl_matrix *coefficients = gsl_matrix_alloc (DPL_FIELD_NODES * 3, DPL_N_MODES);
  double grid[N_GRID], leads[DPL_N_LEADS], frank_gain = 0;

  for (int row = 0; row < DPL_FIELD_NODES * 3; row++) {
    const int node = row / 3, steps[3] = { node % 3 - 1, node / 3 % 3 - 1, node / 9 - 1 };
    DplArrow dipole = { 0 };

    for (guint axis = 0; axis < 3; axis++)
      dipole.at[axis] = lattice_centre_cm[axis] + steps[axis] * DPL_FIELD_LATTICE_CM;
    dipole.along[row % 3] = 1;
    solve (conductor, &dipole, 1, grid, leads);
    if (node == DPL_FIELD_NODES / 2)
      frank_gain += leads[DPL_LEAD_X + row % 3] / 3;
    for (guint i = 0; i < DPL_N_MODES; i++) {
      const double *mode = modes->data + i;

      gsl_matrix_set (coefficients, row, i,
                      cblas_ddot (N_GRID, mode, DPL_N_MODES, grid, 1) /
                          cblas_ddot (N_GRID, mode, DPL_N_MODES, mode, DPL_N_MODES));
    }
  }
  gsl_matrix_scale (coefficients, 1 / frank_gain);
  return coefficients;
}

static void
print_table (const char *name, const gsl_matrix *table)
{
  printf ("const float %s[][DPL_N_MODES] = {\n", name);
  for (gsize row = 0; row < table->size1; row++) {
    printf ("  {");
    for (gsize i = 0; i < table->size2; i++)
      printf ("%.5eF,", gsl_matrix_get (table, row, i));
    printf ("},\n");
  }
  printf ("};\n");
}

int
main (void)
{
  g_autoptr (DplConductor) conductor = make_conductor ();
  gsl_matrix *fields = solve_hearts (conductor), *modes = find_modes (fields);
  gsl_matrix *lattice = project_lattice (conductor, modes);

  printf ("#include \"engine/leads/field-tables.h\"\n");
  print_table ("dpl_field_skin", modes);
  print_table ("dpl_field_dipoles", lattice);
  gsl_matrix_free (fields);
  gsl_matrix_free (modes);
  gsl_matrix_free (lattice);
  return fflush (stdout) != 0;
}
