/* What the first set-up and the administration have in common. */
#pragma once

#include "app/telemetry/centre/request.h"

/* Adds the user that the body describes, and answers with the id. */
void dpl_request_add_user (DplRequest *request, const char *role);

/* Whether request->password has the hash of the body's "password"; if not, the request is held or refused. */
gboolean dpl_request_hash_password (DplRequest *request);
