gui_tests += files('test-gui-export.c')
