desktop_sources += files('controls.c', 'dialog.c', 'print.c', 'view-options.c', 'work.c')
desktop_sources += gnome.compile_resources('export-resources', 'export.gresource.xml', c_name: 'dpl_export',
  extra_args: '--manual-register')
