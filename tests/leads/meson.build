engine_tests += files('test-leads-montage.c', 'test-leads-torso.c')
script_tests += files('test_derive.py')
