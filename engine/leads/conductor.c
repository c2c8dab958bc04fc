#include "engine/leads/conductor.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

/* Neighbouring images have nearly the same field; this keeps their strengths finite. */
#define RIDGE 1e-9

struct DplConductor {
  DplArrow *skin, *probes;
  gsl_matrix *currents;   /* through the skin, by image then point */
  gsl_matrix *factor;     /* Cholesky's, of the normal equations */
  gsl_matrix *potentials; /* by probe then image */
};

static double
dot (const double a[3], const double b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Writes the way from `source` to `point`, and returns its length. */
static double
way (const DplArrow *source, const DplArrow *point, double offset[3])
{
  for (guint axis = 0; axis < 3; axis++)
    offset[axis] = point->at[axis] - source->at[axis];
  return sqrt (dot (offset, offset));
}

DplConductor *
dpl_conductor_new (const GArray *skin, const GArray *images, const GArray *probes)
{
  g_return_val_if_fail (images->len > 0 && skin->len >= images->len && probes->len > 0, NULL);

  DplConductor *conductor = g_new (DplConductor, 1);
  double offset[3];

  conductor->skin = g_memdup2 (skin->data, skin->len * sizeof (DplArrow));
  conductor->probes = g_memdup2 (probes->data, probes->len * sizeof (DplArrow));
  conductor->currents = gsl_matrix_alloc (images->len, skin->len);
  conductor->factor = gsl_matrix_calloc (images->len, images->len);
  conductor->potentials = gsl_matrix_alloc (probes->len, images->len);
  for (guint j = 0; j < images->len; j++) {
    const DplArrow *image = &g_array_index (images, DplArrow, j);

    for (guint i = 0; i < skin->len; i++) {
      const double r = way (image, &conductor->skin[i], offset);

      gsl_matrix_set (conductor->currents, j, i, dot (offset, conductor->skin[i].along) / (r * r * r));
    }
    for (guint i = 0; i < probes->len; i++)
      gsl_matrix_set (conductor->potentials, i, j, 1 / way (image, &conductor->probes[i], offset));
  }
  gsl_blas_dsyrk (CblasLower, CblasNoTrans, 1, conductor->currents, 0, conductor->factor);
  for (guint j = 0; j < images->len; j++)
    *gsl_matrix_ptr (conductor->factor, j, j) *= 1 + RIDGE;
  gsl_linalg_cholesky_decomp1 (conductor->factor);
  return conductor;
}

double
dpl_conductor_solve (const DplConductor *conductor, const DplArrow *dipoles, guint n_dipoles, double *potentials)
{
  gsl_vector_view result = gsl_vector_view_array (potentials, conductor->potentials->size1);
  gsl_vector *leak = gsl_vector_calloc (conductor->currents->size2);
  gsl_vector *strengths = gsl_vector_alloc (conductor->currents->size1);
  double offset[3];

  gsl_vector_set_zero (&result.vector);
  for (const DplArrow *dipole = dipoles; dipole < dipoles + n_dipoles; dipole++) {
    for (gsize i = 0; i < leak->size; i++) {
      const double *normal = conductor->skin[i].along, r = way (dipole, &conductor->skin[i], offset);

      leak->data[i] +=
          (3 * dot (dipole->along, offset) * dot (normal, offset) / (r * r) - dot (dipole->along, normal)) /
          (4 * G_PI * r * r * r);
    }
    for (gsize i = 0; i < result.vector.size; i++) {
      const double r = way (dipole, &conductor->probes[i], offset);

      potentials[i] += dot (dipole->along, offset) / (4 * G_PI * r * r * r);
    }
  }

  const double unbounded = gsl_blas_dnrm2 (leak);

  gsl_blas_dgemv (CblasNoTrans, -1, conductor->currents, leak, 0, strengths);
  gsl_linalg_cholesky_svx (conductor->factor, strengths);
  gsl_blas_dgemv (CblasNoTrans, 1, conductor->potentials, strengths, 1, &result.vector);
  gsl_blas_dgemv (CblasTrans, 1, conductor->currents, strengths, 1, leak);

  const double left = gsl_blas_dnrm2 (leak) / unbounded;

  gsl_vector_free (leak);
  gsl_vector_free (strengths);
  return left;
}

void
dpl_conductor_free (DplConductor *conductor)
{
  if (conductor == NULL)
    return;
  gsl_matrix_free (conductor->currents);
  gsl_matrix_free (conductor->factor);
  gsl_matrix_free (conductor->potentials);
  g_free (conductor->skin);
  g_free (conductor->probes);
  g_free (conductor);
}
