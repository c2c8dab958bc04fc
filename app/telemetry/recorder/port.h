/* The recorder's end of the link: it waits for its gateway, obeys it, and hands records over one at a time. */
#pragma once

#include "app/telemetry/recorder/device.h"

typedef struct DplPort DplPort;

/* Says where it listens on standard output. */
DplPort *dpl_port_open (const char *address, const DplPairingKey *key, DplDevice *device, GError **error);
void dpl_port_free (DplPort *port);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplPort, dpl_port_free)
