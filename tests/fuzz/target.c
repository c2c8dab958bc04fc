/* The libFuzzer target for the parser that FUZZ_PARSER names when compiling. It works in the current folder. */
#include "tests/fuzz/exercise.h"

#ifndef FUZZ_PARSER
#define FUZZ_PARSER "table"
#endif

int LLVMFuzzerTestOneInput (const guint8 *data, size_t size);

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{

  exercise (FUZZ_PARSER, ".", data, size);
  return 0;
}
