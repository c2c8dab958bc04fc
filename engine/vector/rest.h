/* The rest ball. Between the P and R loops the heart vector idles in a tangle a few microvolts wide, whose centre
 * is the zero point. The search works in any dimension, and commutes with rotation and translation. */
#pragma once

#include "engine/recording/block.h"
#include "engine/recording/lead.h"

#define DPL_REST_SHORTEST_WINDOW_S 0.005
#define DPL_REST_LONGEST_WINDOW_S 0.1

typedef enum {
  DPL_SPREAD_MEAN_DISTANCE,
  DPL_SPREAD_DEVIATION, /* the root mean square distance */
} DplSpread;

typedef struct {
  double window_s;
  DplSpread spread;
  gboolean weighted;     /* a Hann window in place of a flat one */
  gboolean coarse_first; /* every quarter window, then every sample about the best of those */
} DplRestSearch;

#define DPL_REST_SEARCH_DEFAULT ((DplRestSearch){ .window_s = 0.02 })

/* The stillest stretch of a vector signal. */
typedef struct {
  DplSpan span; /* samples */
  double centre_mv[DPL_MAX_LEADS];
  double spread_mv;
  double median_spread_mv; /* over all the windows tried */
} DplRest;

/* Returns FALSE if `search` holds no whole window free of gaps. */
gboolean dpl_rest_find (const DplBlock *signal, DplSpan search, const DplRestSearch *how, DplRest *rest);

/* A true rest has at most half the median spread of the search's windows. */
gboolean dpl_rest_is_true (const DplRest *rest);

/* The radius that the vector has to leave for good: 30 uV, raised with the noise in the ball. */
double dpl_rest_get_epsilon_mv (const DplRest *rest);

/* The Z point: the first sample after the rest's middle from which the distance to the zero point stays at or above
 * `epsilon_mv` until sample `r_peak`. Returns FALSE if even the R peak is nearer. */
gboolean dpl_rest_find_z (const DplBlock *signal, const DplRest *rest, double epsilon_mv, gint64 r_peak, gint64 *z);
