/* Draws a scene with OpenGL 3.3 or OpenGL ES 3.0. Every call needs the context to be current. */
#pragma once

#include "render/space/scene.h"

typedef struct DplSceneRenderer DplSceneRenderer;

/* Fails if the context is too old, or does not take the shaders. */
DplSceneRenderer *dpl_scene_renderer_new (GError **error);
void dpl_scene_renderer_free (DplSceneRenderer *renderer);

/* Fills the viewport, which shows the scene's clip rectangle at `pixels` to a unit. Labels are not drawn. */
void dpl_scene_renderer_draw (DplSceneRenderer *renderer, const DplScene *scene, double pixels);
