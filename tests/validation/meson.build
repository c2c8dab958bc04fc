data_tests += files('test_acceptance.py', 'test_boundaries.py', 'test_detection.py', 'test_synthesis.py')
