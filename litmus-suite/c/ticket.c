// A ticket lock whose counters of 16 bits wrap round.
//: { uint16_t next=65535; uint16_t serving=65535; int count; }
//: forall (count=2 /\ serving=1)
#include <stdatomic.h>

static inline __attribute__((always_inline)) void increment(atomic_ushort *next, atomic_ushort *serving, int *count) {
  unsigned short ticket = atomic_fetch_add_explicit(next, 1, memory_order_relaxed);
  while (atomic_load_explicit(serving, memory_order_acquire) != ticket) {
  }
  ++*count;
  atomic_store_explicit(serving, ticket + 1, memory_order_release);
}

void P0(atomic_ushort *next, atomic_ushort *serving, int *count) { increment(next, serving, count); }
void P1(atomic_ushort *next, atomic_ushort *serving, int *count) { increment(next, serving, count); }
