// A test-and-test-and-set lock of one byte, round a counter.
//: { uint8_t lock; int64_t count; }
//: forall (count=2 /\ lock=0)
#include <stdatomic.h>

static inline __attribute__((always_inline)) void increment(atomic_bool *lock, long *count) {
  while (atomic_exchange_explicit(lock, 1, memory_order_relaxed))
    while (atomic_load_explicit(lock, memory_order_relaxed)) {
    }
  atomic_thread_fence(memory_order_acquire);
  ++*count;
  atomic_store_explicit(lock, 0, memory_order_release);
}

void P0(atomic_bool *lock, long *count) { increment(lock, count); }
void P1(atomic_bool *lock, long *count) { increment(lock, count); }
