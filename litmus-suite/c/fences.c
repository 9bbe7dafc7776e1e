// Store buffering on global variables, with a sequentially consistent fence in each thread.
//: { int16_t left; int16_t right; uint8_t entered[2]; }
//: forall (not entered={1,1})
#include <stdatomic.h>

atomic_short left, right;
_Bool entered[2];

static inline __attribute__((always_inline)) _Bool try_to_enter(atomic_short *own, atomic_short *other) {
  atomic_store_explicit(own, -1, memory_order_relaxed);
  atomic_thread_fence(memory_order_seq_cst);
  return atomic_load_explicit(other, memory_order_relaxed) >= 0;
}

void P0(void) { entered[0] = try_to_enter(&left, &right); }
void P1(void) { entered[1] = try_to_enter(&right, &left); }
