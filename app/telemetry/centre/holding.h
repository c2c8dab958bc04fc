/* Requests that cannot be answered yet: long polls, and those that wait for a password's hash. A held request is
 * later dispatched afresh, so its rights are checked again and its handler runs again from the top. */
#pragma once

#include "app/telemetry/centre/request.h"

void dpl_holding_start (DplCentre *centre);
void dpl_holding_stop (DplCentre *centre);

/* Holds the request until the topic is woken. Returns FALSE instead when the query's "wait" seconds are over. */
gboolean dpl_request_wait (DplRequest *request, DplTopic topic, gint64 id);

/* Answers with `json`, which it takes, and a "revision" of it; but waits while that is the query's "seen". */
void dpl_request_answer_news (DplRequest *request, DplTopic topic, gint64 id, JsonObject *json);

/* Returns TRUE when request->password has the results; until then it holds or refuses the request. `attempt` is
 * verified against a hash (NULL for an unknown login), and `fresh` is hashed. Either may be NULL. */
gboolean dpl_request_work_on_password (DplRequest *request, const char *attempt, const char *against,
                                       const char *fresh);

/* For the router, once the handler has asked for a hold. */
void dpl_request_hold (DplRequest *request);
