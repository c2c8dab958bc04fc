/* A way from some leads to others, built in or from a file. docs/synthesis.md describes the file. */
#pragma once

#include "engine/leads/shape.h"

#include <json-glib/json-glib.h>

/* The parts of the cycle that can have a matrix each. PR also holds the time between beats. */
typedef enum { DPL_SEGMENT_PR, DPL_SEGMENT_QRS, DPL_SEGMENT_ST_T, DPL_N_SEGMENTS } DplSegment;

typedef struct {
  char name[64];
  DplLeadMatrix matrix; /* for the whole cycle */
  gboolean has_segments;
  DplLeadMatrix segments[DPL_N_SEGMENTS];
  gboolean adapts;
  DplAdaptation adaptation;
  gboolean has_covariance;
  DplLeadCovariance covariance; /* of the inputs and outputs, over the training set */
} DplTransform;

/* `name` is a transform file's path or, failing that, a built-in name. Messages name it. Free it with g_free(). */
DplTransform *dpl_transform_load (const char *name, GError **error);

/* NULL if there is none of that name. */
DplTransform *dpl_transform_load_built_in (const char *name);
gboolean dpl_transform_is_built_in (const char *name);

typedef struct {
  const char *name;
  const char *title; /* to be passed through _() */
} DplTransformInfo;

/* The built-in transforms (of DplTransformInfo) that are worth offering for a recording with these leads. */
GArray *dpl_transforms_list (DplLeadSet recorded);

/* Every transform file is a JSON object with "format", "version" and "kind"; the rest depends on the kind. This
 * checks the first two, and points `kind` into the result. Messages leave naming the file to the caller. */
JsonObject *dpl_transform_parse_document (const char *text, const char **kind, GError **error);
JsonObject *dpl_transform_read_document (const char *path, const char **kind, GError **error);

/* Starts such a file: the opening brace and those three members, with no comma after them. */
GString *dpl_transform_start_document (const char *kind);

/* Reads a document of the kind "matrix" or "adaptive", and fails on any other. */
DplTransform *dpl_transform_from_document (JsonObject *document, GError **error);

/* The file's text. `record` is more members, which say how it was made and how good it is. */
GString *dpl_transform_to_json (const DplTransform *transform, const char *record);
