/* FFTW's planner is not thread-safe, and is shared with the host. */
#ifndef WG_FFTW_LOCK_H
#define WG_FFTW_LOCK_H

/* These stand around making or destroying a plan, which then runs on one thread. */
void wg_fftw_lock(void);
void wg_fftw_unlock(void);

#endif
