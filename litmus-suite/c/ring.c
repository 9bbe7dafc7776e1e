// A ring of three slots, with one producer and one consumer.
//: { int8_t slots[3]; uint32_t head=5; uint32_t tail=5; taken=0; }
//: forall (taken=0 /\ tail=5 \/ taken=-14 /\ tail=6)
#include <stdatomic.h>

void P0(signed char *slots, atomic_uint *head, atomic_uint *tail) {
  unsigned at = atomic_load_explicit(head, memory_order_relaxed);
  if (at - atomic_load_explicit(tail, memory_order_acquire) < 3) {
    slots[at % 3] = -100;
    atomic_store_explicit(head, at + 1, memory_order_release);
  }
}

void P1(signed char *slots, atomic_uint *head, atomic_uint *tail, long *taken) {
  unsigned at = atomic_load_explicit(tail, memory_order_relaxed);
  if (at != atomic_load_explicit(head, memory_order_acquire)) {
    *taken = slots[at % 3] / 7;
    atomic_store_explicit(tail, at + 1, memory_order_release);
  }
}
