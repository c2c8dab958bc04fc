/* The packets between units and their receiver. docs/calibration-protocol.md describes them byte by byte. */
#pragma once

#include <glib.h>

#define DPL_UNIT_PROTOCOL_VERSION 1
#define DPL_PACKET_MAX_PAYLOAD 1024
#define DPL_UNIT_MAX_CHANNELS 16
#define DPL_UNIT_NAME_SIZE 9
#define DPL_UNIT_LEAST_RATE_HZ 100
#define DPL_UNIT_MOST_RATE_HZ 2000
#define DPL_COUNT_INVALID G_MININT16
#define DPL_PACKET_MAX_COUNTS 494

typedef enum {
  DPL_PACKET_HELLO = 1,
  DPL_PACKET_SAMPLES,
  DPL_PACKET_SYNC,
  DPL_PACKET_SELECT,
} DplPacketType;

typedef struct {
  guint32 session; /* new whenever the unit's clock starts again */
  guint16 rate_hz;
  guint16 step_nv;
  gboolean simulated;
  char name[DPL_UNIT_NAME_SIZE];
  guint n_channels;
  char channels[DPL_UNIT_MAX_CHANNELS][DPL_UNIT_NAME_SIZE]; /* "x", "y", "II", "V1-LL" */
} DplHello;

/* Times are of the unit's own clock, by which sample N is taken at N / rate. */
typedef struct {
  guint32 sequence;
  guint64 first;
  guint64 sent_us;
  guint32 pulse; /* the last that was heard, or 0 */
  guint64 pulse_us;
  guint16 mask; /* of the channels in a frame */
  guint n_frames;
  gint16 counts[DPL_PACKET_MAX_COUNTS]; /* frame after frame */
} DplSamples;

typedef struct {
  DplPacketType type;
  union {
    DplHello hello;
    DplSamples samples;
    guint32 pulse;
    guint16 mask;
  };
} DplPacket;

/* One to eight letters, digits and hyphens. */
gboolean dpl_unit_name_is_valid (const char *name);

void dpl_packet_append (GByteArray *bytes, const DplPacket *packet);

typedef enum {
  DPL_PARSED_NOTHING, /* more bytes are needed */
  DPL_PARSED_PACKET,
  DPL_PARSED_GARBLED,
  DPL_PARSED_OVERSIZED,
  DPL_PARSED_NEWER, /* whole, but of a later version */
} DplParsed;

/* Reads on from `*offset`, and moves that past a packet or past what is none. Unknown types are passed over. */
DplParsed dpl_packet_parse (const GByteArray *bytes, guint *offset, DplPacket *packet);
