/* The channel stage as its equation, in scalar double precision, to read and to test against:
 *
 *   vis[r, c] = wgt[r, c] f[r, c] exp(-2 pi i delay[r] freq[c]) sum over n of tap[c, n] value[r, n]
 *
 * at the active samples, and 0 elsewhere. f is a term's factor, the delay is that of the image's
 * centre, and n runs over the nodes of the row's class. */
#ifndef WG_CHANNELS_PLAIN_H
#define WG_CHANNELS_PLAIN_H

#include "channels/channels.h"

/* `values` has the real and imaginary part of each of a batch's points. The taps are in the
 * precision of `machine`. The adjoint adds to `values`. */
void wg_plain_channels_forward(const wg_points *points, wg_machine machine, wg_batch batch,
                               const double *values, const wg_vis *vis);
void wg_plain_channels_adjoint(const wg_points *points, wg_machine machine, wg_batch batch,
                               const wg_vis *vis, double *values);

#endif
