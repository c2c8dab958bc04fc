engine_tests += files('test-vector-measures.c', 'test-vector-rest.c', 'test-vector-zero.c')
