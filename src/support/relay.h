/* Makes calls of the operator parts of one longer call, under one progress bar. */
#ifndef WG_RELAY_H
#define WG_RELAY_H

#include "support/run.h"

typedef struct wg_relay {
  wg_run *run;
  double start, fraction; /* fractions of the whole call */
} wg_relay;

/* Gives `options` callbacks that report to the relay's run. The relay must outlive their use. */
void wg_relay_attach(wg_relay *relay, wg_run *run, wgrid_options *options);

/* The operator's next call is `fraction` of the whole. */
void wg_relay_expect(wg_relay *relay, double fraction);

#endif
