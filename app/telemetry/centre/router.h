/* From a message to its handler. Every check of who may do what is made here, from the table of routes. */
#pragma once

#include "app/telemetry/centre/request.h"

#define DPL_SESSION_COOKIE "dipole_session"

typedef enum {
  DPL_ACCESS_PUBLIC,
  DPL_ACCESS_USER, /* an administrator or a clinician */
  DPL_ACCESS_ADMINISTRATOR,
  DPL_ACCESS_CLINICIAN,
  DPL_ACCESS_VIEW,   /* a clinician who may view the path's patient, or its event's */
  DPL_ACCESS_MANAGE, /* likewise */
  DPL_ACCESS_KIT,
} DplAccess;

typedef enum {
  DPL_BODY_NONE,
  DPL_BODY_JSON,
  DPL_BODY_PIECES,
  DPL_BODY_RECORD,
} DplBody;

struct DplRoute {
  const char *method;
  const char *path; /* may hold "{id}", "{patient}" or "{event}" */
  DplAccess access;
  DplBody body;
  void (*handle) (DplRequest *request);
  const char *action; /* for the audit log; may be NULL */
};

/* Each ends with an empty route. */
extern const DplRoute dpl_page_routes[], dpl_session_routes[], dpl_admin_routes[], dpl_review_routes[],
    dpl_kit_routes[];

void dpl_router_attach (DplCentre *centre);

/* Authorises the request, runs its handler, and sends the answer once all that it changed is on disk. */
void dpl_router_dispatch (DplRequest *request);

/* Prints "METHOD PATH ACCESS" for every route. */
void dpl_router_list (void);
