programs = {'dipole-cli': cli}
