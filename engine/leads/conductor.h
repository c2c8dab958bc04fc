/* The potential that current dipoles raise in a bounded, uniform conductor with insulating skin.
 *
 * By the method of fundamental solutions: to the dipoles' field in an endless medium it adds the fields of point
 * sources outside the body, whose strengths are fitted so that no current crosses the skin. The conductivity is 1,
 * and potentials share an arbitrary constant. */
#pragma once

#include <glib.h>

typedef struct {
  double at[3];
  double along[3]; /* the outward unit normal of a point of skin; the moment of a dipole */
} DplArrow;

typedef struct DplConductor DplConductor;

/* The arrays are of DplArrow, and only the skin's has directions. `images` lie outside the body, about as far from
 * it as from each other, and are a few times fewer than the points of `skin`. `probes` are where potentials are
 * wanted. */
DplConductor *dpl_conductor_new (const GArray *skin, const GArray *images, const GArray *probes);
void dpl_conductor_free (DplConductor *conductor);

/* Writes the potential at each probe. Returns the current that still crosses the skin, as a share of what would in
 * an endless medium. */
double dpl_conductor_solve (const DplConductor *conductor, const DplArrow *dipoles, guint n_dipoles,
                            double *potentials);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplConductor, dpl_conductor_free)
