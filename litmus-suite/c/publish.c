// A reader that acquires the flag sees the data.
//: { int data; int flag; int seen=-1; }
//: forall (seen=-1 \/ seen=42)
#include <stdatomic.h>

void P0(int *data, atomic_int *flag) {
  *data = 42;
  atomic_store_explicit(flag, 1, memory_order_release);
}

void P1(int *data, atomic_int *flag, int *seen) {
  if (atomic_load_explicit(flag, memory_order_acquire))
    *seen = *data;
}
