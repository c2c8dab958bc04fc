/* The gateway: what its side towards the recorder and its side towards the centre share. Each side changes this
 * state and then calls the other's update function, which does whatever has become possible. */
#pragma once

#include "app/telemetry/common/client.h"
#include "app/telemetry/common/link.h"
#include "app/telemetry/common/spool.h"

typedef enum {
  DPL_ORDER_WAITING,
  DPL_ORDER_SENT, /* to the recorder, on this connection */
  DPL_ORDER_FINISHED,
  DPL_ORDER_ACKNOWLEDGED, /* remembered, in case a poll that was under way brings it again */
} DplOrderState;

/* A command from the centre. It stays queued there until it is acknowledged, so none is kept on disk here. */
typedef struct {
  DplUid uid;
  JsonObject *json;
  DplOrderState state;
  DplOutcome outcome;
} DplOrder;

typedef struct DplDownlink DplDownlink;
typedef struct DplUplink DplUplink;

typedef struct {
  const char *folder;
  DplSpool *spool;
  GPtrArray *orders; /* of DplOrder, in the centre's order */

  JsonObject *status; /* the recorder's; NULL while it is out of reach */
  gboolean status_changed;
  gboolean live;      /* a clinician is watching */
  GByteArray *pieces; /* of the live signal, still to be sent */

  DplDownlink *downlink;
  DplUplink *uplink;
} DplGateway;

/* Keeps connecting to the recorder at `address`. */
DplDownlink *dpl_downlink_new (DplGateway *gateway, const char *address, const DplPairingKey *key);
void dpl_downlink_update (DplDownlink *downlink);
void dpl_downlink_free (DplDownlink *downlink);

DplUplink *dpl_uplink_new (DplGateway *gateway, DplClient *client);
void dpl_uplink_update (DplUplink *uplink);
void dpl_uplink_free (DplUplink *uplink);
