/* The recorder's filters, one sample at a time: the delayed input minus its running median, which keeps the QRS and
 * little of the slower waves, then an 11 Hz low-pass.
 *
 * Between the patent's two filters the signal is turned into the size of its rise or fall over 20 ms. So polarity
 * does not matter, the halves of a biphasic QRS do not cancel, and a median long enough for broad beats does not
 * let P and T waves through. */
#pragma once

#include <glib.h>

#define DPL_CONDITIONER_MAX_RATE_HZ 500.0
#define DPL_CONDITIONER_MAX_WINDOW 128 /* samples: the median's window at the highest rate */
#define DPL_CONDITIONER_MAX_FLANK 10

/* The caller's own memory. All of it is private but `delay_s`. */
typedef struct {
  double delay_s; /* of the output behind the input */

  guint window, oldest, flank;
  gboolean primed;
  float recent[DPL_CONDITIONER_MAX_WINDOW], sorted[DPL_CONDITIONER_MAX_WINDOW];
  float sharp[2 * DPL_CONDITIONER_MAX_FLANK]; /* the high-pass's output, newest first */
  double feed, back1, back2, state[2];
} DplConditioner;

void dpl_conditioner_init (DplConditioner *conditioner, double rate_hz);

/* Forgets the signal so far, as after a gap. */
void dpl_conditioner_restart (DplConditioner *conditioner);

/* `mv` has to be finite. */
double dpl_conditioner_push (DplConditioner *conditioner, float mv);
