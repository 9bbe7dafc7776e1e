// A ticket lock in one word. A ticket is taken from the whole word, and the unlock writes only its half.
//: { struct { uint16_t serving; uint16_t next; } lock = {65535, 65535}; int count; }
//: forall (count=2 /\ lock.serving=1 /\ lock.next=1)
#include <stdint.h>

typedef union {
  uint32_t both;
  struct {
    uint16_t serving, next;
  };
} lock_t;

static inline __attribute__((always_inline)) void increment(lock_t *lock, int *count) {
  uint32_t both = __atomic_fetch_add(&lock->both, 1 << 16, __ATOMIC_ACQUIRE);
  uint16_t ticket = both >> 16, serving = both;
  while (serving != ticket) {
    serving = __atomic_load_n(&lock->serving, __ATOMIC_ACQUIRE);
  }
  ++*count;
  __atomic_store_n(&lock->serving, ticket + 1, __ATOMIC_RELEASE);
}

void P0(lock_t *lock, int *count) { increment(lock, count); }

void P1(lock_t *lock, int *count) { increment(lock, count); }
