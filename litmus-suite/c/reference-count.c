// The last owner frees an object, once, and after all that both owners wrote to it.
//: { int64_t owners=2; int fields[2]; int freed; }
//: forall (freed=7 /\ owners=0)
#include <stdatomic.h>

static inline __attribute__((always_inline)) void drop(atomic_long *owners, int *fields, int *freed) {
  if (atomic_fetch_sub_explicit(owners, 1, memory_order_release) == 1) {
    atomic_thread_fence(memory_order_acquire);
    *freed += fields[0] + fields[1];
  }
}

void P0(atomic_long *owners, int *fields, int *freed) {
  fields[0] = 3;
  drop(owners, fields, freed);
}

void P1(atomic_long *owners, int *fields, int *freed) {
  fields[1] = 4;
  drop(owners, fields, freed);
}
