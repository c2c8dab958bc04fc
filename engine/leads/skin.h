/* The regularised linear estimate of the skin's potential from the eight leads, and any other chest leads. */
#pragma once

#include "engine/leads/field.h"
#include "engine/leads/matrix.h"

#define DPL_LEADS_CHEST (DPL_LEADS_ALL & ~DPL_LEADS_LIMB & ~DPL_LEADS_XYZ)
#define DPL_N_CHEST_LEADS (DPL_LEAD_X - DPL_LEAD_V1)

/* A plain value. */
typedef struct {
  DplLeadSet leads;
  float fields[DPL_N_LEADS][DPL_N_MODES]; /* each mode in each lead */
  double noise[DPL_N_LEADS][DPL_N_LEADS]; /* the covariance of what the modes do not explain in the leads */
  float gains[DPL_N_LEADS][DPL_N_MODES];  /* the modes' coefficients for a millivolt in each lead */

  /* By chest lead, from V1. */
  DplSite sites[DPL_N_CHEST_LEADS];
  double points_cm[DPL_N_CHEST_LEADS][3];
  double bumps[DPL_N_CHEST_LEADS][DPL_N_LEADS]; /* what makes the estimate meet the measurement at an electrode */
} DplSkin;

/* Uses the eight leads and the chest leads of `more`. */
void dpl_skin_init (DplSkin *skin, DplLeadSet more);

/* The estimate at one site. */
typedef struct {
  double weights[DPL_N_LEADS];
  float modes[DPL_N_MODES];
  double nearness[DPL_N_CHEST_LEADS]; /* to each electrode in use, from 1 down to 0 */
} DplSkinEstimate;

void dpl_skin_estimate (const DplSkin *skin, DplSite site, DplSkinEstimate *estimate);

/* The expected RMS error of the estimate, as a share of the RMS potential. Its weights may have been moved to the
 * leads that were really measured. */
double dpl_skin_get_uncertainty (const DplSkin *skin, const DplSkinEstimate *estimate, DplLeadSet measured);

/* The covariance of two weighted sums of leads, over the model's sources and noise. */
double dpl_skin_get_covariance (const DplSkin *skin, const double a[DPL_N_LEADS], const double b[DPL_N_LEADS]);
