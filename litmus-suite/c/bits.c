// Each thread sets a bit of one word, and just one finds that it was the first to set bit 0.
//: { uint32_t word=0x80000000; uint32_t won[2]; }
//: forall (word=0x80000031 /\ (won={1,0} \/ won={0,1}))
#include <stdatomic.h>

static inline __attribute__((always_inline)) unsigned mark(atomic_uint *word, unsigned own) {
  atomic_fetch_or_explicit(word, 16u << own, memory_order_relaxed);
  return ~atomic_fetch_or(word, 1) & 1;
}

void P0(atomic_uint *word, unsigned *won) { won[0] = mark(word, 0); }
void P1(atomic_uint *word, unsigned *won) { won[1] = mark(word, 1); }
