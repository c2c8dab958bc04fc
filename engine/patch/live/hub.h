/* The receiver's side of the protocol, with no input, output or clock of its own: it is given bytes and the time,
 * in seconds from its start. It is not thread-safe. */
#pragma once

#include "engine/patch/live/packet.h"
#include "engine/patch/patches.h"

/* Six patches, and units that record only wired leads. */
#define DPL_MAX_UNITS 8

typedef enum {
  DPL_UNIT_ALIGNING, /* its samples are kept, and can be read once its clock is known */
  DPL_UNIT_LIVE,
  DPL_UNIT_SILENT,
} DplUnitState;

typedef struct {
  char name[DPL_UNIT_NAME_SIZE];
  DplUnitState state;
  double drift_ppm;  /* how much faster its clock runs */
  double loss_share; /* lately */
  guint64 n_packets, n_lost;
  DplPeriod held; /* its samples, on the receiver's time; NaN until it is aligned */
} DplUnitStatus;

/* A plain value. */
typedef struct {
  double now_s;
  double rate_hz; /* the first unit's; 0 until there is one */
  gboolean simulated;
  guint n_units;
  DplUnitStatus units[DPL_MAX_UNITS]; /* by name */
  guint n_channels;
  char channels[DPL_MAX_LEADS][2 * DPL_UNIT_NAME_SIZE]; /* of aligned units: "A_x" and so on, then any wired leads
                                                           that are selected */
} DplHubStatus;

typedef struct DplHub DplHub;
typedef struct DplHubLink DplHubLink;

DplHub *dpl_hub_new (void);
void dpl_hub_free (DplHub *hub);

/* A connection or a serial line. `where` names it in messages until its unit has said hello. Detach each before the
 * hub is freed. */
DplHubLink *dpl_hub_attach (DplHub *hub, const char *where);
void dpl_hub_detach (DplHub *hub, DplHubLink *link);

void dpl_hub_feed (DplHub *hub, DplHubLink *link, const guint8 *bytes, gsize size, double now_s);

/* Appends what is to be sent down the link at once. Call it every few milliseconds. */
void dpl_hub_speak (DplHub *hub, DplHubLink *link, GByteArray *bytes, double now_s);

/* Notes the units that have dropped out. */
void dpl_hub_watch (DplHub *hub, double now_s);

/* Forgets the units that are silent, or all. One that is still there comes back with its next hello. */
void dpl_hub_forget_units (DplHub *hub, gboolean all);

/* Has the units send their wired leads, as they do at first, or their patches alone. */
void dpl_hub_select_wired (DplHub *hub, gboolean wired);

void dpl_hub_get_status (const DplHub *hub, double now_s, DplHubStatus *status);

/* Writes `span` of a channel, at the status's rate, with NaN for what there is not. */
void dpl_hub_read (const DplHub *hub, const char *channel, DplSpan span, float *mv);

/* What has happened (of DplWarning) since it was last emptied. */
GPtrArray *dpl_hub_get_messages (DplHub *hub);

guint dpl_hub_status_count (const DplHubStatus *status, DplUnitState state);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplHub, dpl_hub_free)
