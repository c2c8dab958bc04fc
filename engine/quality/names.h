/* Naming the channels that a warning is about. */
#pragma once

#include "engine/recording/recording.h"

/* Which of a list of channels: bit i stands for its element i. */
typedef guint32 DplChannelSet;

/* "V1, V2". */
char *dpl_quality_name_channels (const DplRecording *recording, const guint *channels, DplChannelSet chosen);
