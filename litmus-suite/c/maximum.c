// The usual loop round a weak compare-and-swap, here for a maximum.
//: { int most=-9; }
//: forall (most=4)
#include <stdatomic.h>

static inline __attribute__((always_inline)) void raise_to(atomic_int *most, int value) {
  int seen = atomic_load_explicit(most, memory_order_relaxed);
  while (seen < value && !atomic_compare_exchange_weak(most, &seen, value)) {
  }
}

void P0(atomic_int *most) { raise_to(most, -2); }
void P1(atomic_int *most) { raise_to(most, 4); }
