gui_tests += files('test-gui-calibration.c')
