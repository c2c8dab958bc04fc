script_tests += files('test_train.py')
