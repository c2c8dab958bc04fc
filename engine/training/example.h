/* What training keeps of one recording: the second moments of its leads, and the shape of its inputs. */
#pragma once

#include "engine/base/job.h"
#include "engine/leads/montage.h"

typedef enum {
  DPL_OBJECTIVE_ROBUST,  /* the mean over patients of the relative RMS error */
  DPL_OBJECTIVE_SQUARED, /* the mean of its square: least squares */
} DplObjective;

typedef struct {
  DplLeadSet inputs;  /* independent of each other */
  DplLeadSet outputs; /* none follows from the inputs exactly */
  guint n_factors;    /* that each recording is rebuilt from */
  DplObjective objective;
  gboolean segments; /* also fit a matrix for each segment */
  gboolean adaptive; /* needs three inputs */
} DplTrainingPlan;

/* The band that training looks at. */
#define DPL_TRAINING_FILTER ((DplFilter){ .highpass_hz = 0.5, .lowpass_hz = 100 })

/* A part of the cycle is a DplSegment, or this. */
#define DPL_WHOLE_CYCLE DPL_N_SEGMENTS
#define DPL_N_CYCLE_PARTS (DPL_N_SEGMENTS + 1)

typedef enum {
  DPL_MOMENTS_MEASURED, /* the segments' moments add up to the whole cycle's */
  DPL_MOMENTS_FACTORED, /* the same, rebuilt from the leading factors */
  DPL_MOMENTS_AT_JOIN,  /* of the samples where a segment begins */
  DPL_N_MOMENT_KINDS,
} DplMomentKind;

typedef struct {
  guint group;   /* the patient; what cross-validation leaves out together */
  double weight; /* 1 over the number of the group's examples */
  DplLeadSet leads;
  gboolean has_segments;
  gboolean has_shape;
  double shape[DPL_SHAPE_TERMS];
  double factor_share;                       /* of the power, in the leading factors */
  double means[DPL_N_SEGMENTS][DPL_N_LEADS]; /* each segment's part of the mean, which is 0 over the cycle */
  double packed[];                           /* private */
} DplExample;

/* Measures up to a minute of `span`. Fails if a lead was not measured or is flat. Free it with g_free(). */
DplExample *dpl_example_new (const DplRecording *recording, DplSpan span, const DplTrainingPlan *plan,
                             const DplJob *job, GError **error);

/* Writes the entries of the example's leads, in square millivolts. */
void dpl_example_get_moments (const DplExample *example, DplMomentKind kind, guint part,
                              DplLeadCovariance *moments);

/* What an output's squared error is divided by, so that large and small hearts count alike. */
double dpl_example_get_scale (const DplExample *example, DplLeadSet inputs, DplLead output);
