engine_tests += files('test-quality.c')
