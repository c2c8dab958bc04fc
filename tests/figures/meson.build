render_tests += files('test-figures-layout.c')
script_tests += files('test_figure_files.py')
