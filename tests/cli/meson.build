script_tests += files('test_analyse.py')
