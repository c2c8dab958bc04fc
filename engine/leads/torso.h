/* The shape of the model torso, and where electrodes go on it.
 *
 * Points are in centimetres, with X to the patient's left, Y to the feet and Z to the back, from the long axis at
 * the level of V1. So a site's Y is minus its height. */
#pragma once

#include "engine/recording/lead.h"

/* The shape runs from the hips to the neck, and is open at both ends. */
#define DPL_TORSO_BOTTOM_CM (-40.0)
#define DPL_TORSO_TOP_CM 24.0

/* The band that maps cover, from the navel to the collar bones. */
#define DPL_MAP_BOTTOM_CM (-24.0)
#define DPL_MAP_TOP_CM 16.0

/* A place on the skin. */
typedef struct {
  double
      angle_deg; /* about the long axis: 0 sternum, 90 left mid-axillary line, 180 spine; any value wraps round */
  double height_cm; /* above V1 */
} DplSite;

typedef struct {
  const char *name; /* "RA", "V2"; Frank's are "A", "C", "E", "I", "M" and "H" */
  DplSite site;
} DplElectrode;

#define DPL_MAX_ELECTRODES 22

/* The point at a site and, unless `normal` is NULL, the outward unit normal. Heights stop at the shape's ends. */
void dpl_torso_get_point (DplSite site, double point_cm[3], double normal[3]);

/* Lists the electrodes that record `leads`, and returns how many. The limb electrodes stand where the limbs join
 * the torso, which is outside the band of the maps. */
guint dpl_torso_list_electrodes (DplLeadSet leads, DplElectrode electrodes[DPL_MAX_ELECTRODES]);

/* Lists all the electrodes, with each one's weight in `lead`. Chest leads are against Wilson's terminal, and X, Y
 * and Z are Frank's network. */
void dpl_torso_get_lead_network (DplLead lead, DplElectrode electrodes[DPL_MAX_ELECTRODES],
                                 double weights[DPL_MAX_ELECTRODES]);
