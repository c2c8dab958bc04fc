/* The detector's pass over the samples: whatever might be a QRS, and the state of the signal around it. */
#pragma once

#include "engine/beats/detection/envelope.h"
#include "engine/recording/recording.h"

/* A peak of the leads' joint envelope. Its measures are shares of the usual QRS nearby. */
typedef struct {
  double time_s;
  float height;
  float sharp_height; /* in the high band alone */
  float noise;
  float support; /* the height in the lead that shows it least, of those that are trusted */
} DplCandidate;

/* The leads over one tile, each counting as far as it is trusted. */
typedef struct {
  float level_mv;
  float sharpness; /* the high band's level over the low band's */
  float noise;     /* as a share of the level */
} DplTile;

/* Cells in which no lead moves. */
typedef struct {
  DplSpan cells;
  DplCellState state;
  gboolean settled; /* every lead came gently to rest, as only a signal without noise does */
} DplLull;

typedef struct {
  gint64 first_tile;
  GArray *tiles;      /* of DplTile */
  GArray *candidates; /* of DplCandidate */
  GArray *lulls;      /* of DplLull */
  GArray *spikes_s;   /* of double */
} DplScan;

/* Scans a span of chunks. Scans that are joined give just what one scan of them all would. */
DplScan *dpl_scan_chunks (const DplRecording *recording, const guint *channels, guint n_channels, DplSpan chunks,
                          GError **error);

/* Adds to `scan` the one that follows it. */
void dpl_scan_append (DplScan *scan, const DplScan *next);
void dpl_scan_free (DplScan *scan);

/* The tile that holds a time, or the nearest. */
static inline DplTile *
dpl_scan_get_tile (const DplScan *scan, double time_s)
{
  const gint64 index = (gint64) (time_s * (1 / DPL_TILE_S)) - scan->first_tile;

  return &g_array_index (scan->tiles, DplTile, CLAMP (index, 0, (gint64) scan->tiles->len - 1));
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DplScan, dpl_scan_free)
