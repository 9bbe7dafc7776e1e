// With relaxed accesses, a reader on PowerPC may see the flag and miss the data.
//: { int data; int flag; int seen=-1; }
//: exists (seen=0)
#include <stdatomic.h>

void P0(atomic_int *data, atomic_int *flag) {
  atomic_store_explicit(data, 42, memory_order_relaxed);
  atomic_store_explicit(flag, 1, memory_order_relaxed);
}

void P1(atomic_int *data, atomic_int *flag, int *seen) {
  if (atomic_load_explicit(flag, memory_order_relaxed))
    *seen = atomic_load_explicit(data, memory_order_relaxed);
}
