engine_tests += files('test-detection-beats.c', 'test-detection-classes.c')
script_tests += files('test_detect.py')
