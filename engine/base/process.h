/* What each of Dipole's programs does first. */
#pragma once

/* Takes the user's locale and Dipole's translations, and turns off GSL's aborting error handler. DIPOLE_LOCALEDIR
 * names the translations of a program that is not installed. */
void dpl_process_set_up (void);
