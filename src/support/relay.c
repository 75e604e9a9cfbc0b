#include "support/relay.h"

#include <math.h>

static void relay_log(void *context, wgrid_level level, const char *text) {
  const wg_relay *relay = context;
  wg_log(&relay->run->callbacks, level, "%s", text);
}

/* The run passes the fraction on when it is next asked whether to stop. */
static void relay_progress(void *context, double fraction) {
  const wg_relay *relay = context;
  relay->run->done = fmax(relay->run->done, relay->start + relay->fraction * fraction);
}

static int relay_cancel(void *context) {
  const wg_relay *relay = context;
  return wg_run_should_stop(relay->run, 0);
}

void wg_relay_attach(wg_relay *relay, wg_run *run, wgrid_options *options) {
  *relay = (wg_relay){.run = run};
  options->callbacks = (wgrid_callbacks){
      .context = relay, .log = relay_log, .progress = relay_progress, .cancel = relay_cancel};
  options->progress = 1;
}

void wg_relay_expect(wg_relay *relay, double fraction) {
  relay_progress(relay, 1);
  relay->start = relay->run->done;
  relay->fraction = fraction;
}
