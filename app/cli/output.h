/* A command's data, to standard output or to -o FILE. */
#pragma once

#include "app/cli/command.h"

/* Writes all of `text`, to a file atomically. A NULL or "-" `path` is standard output. Says why if it fails. */
DplExit dpl_output_write (const char *path, const GString *text);
