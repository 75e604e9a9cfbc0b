/* The core's messages, progress and cancellation, through Octave. */
#ifndef WGRID_MEX_CONSOLE_H
#define WGRID_MEX_CONSOLE_H

#include "wgrid.h"

/* Sets the callbacks, and the default of the option `progress`. */
void connect_console(wgrid_callbacks *callbacks, int *progress);

#endif
