i18n.gettext('dipole', preset: 'glib')
