engine_tests += files('test-stress.c')
