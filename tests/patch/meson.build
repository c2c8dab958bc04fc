engine_tests += files('test-patch-fit.c', 'test-patch-gradient.c', 'test-patch-link.c')
script_tests += files('test_calibrate.py', 'test_live_units.py')
