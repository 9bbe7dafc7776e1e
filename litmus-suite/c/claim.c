// Two threads offer their own nodes for one slot. The loser reads the winner's.
//: { int *slot; int first; int second; int seen[2]; }
//: forall (slot=first /\ seen={0,5} \/ slot=second /\ seen={6,0})
#include <stdatomic.h>

static inline __attribute__((always_inline)) int offer(int *_Atomic *slot, int *node) {
  int *holder = 0;
  return atomic_compare_exchange_strong(slot, &holder, node) ? 0 : *holder;
}

void P0(int *_Atomic *slot, int *first, int *seen) {
  *first = 5;
  seen[0] = offer(slot, first);
}

void P1(int *_Atomic *slot, int *second, int *seen) {
  *second = 6;
  seen[1] = offer(slot, second);
}
