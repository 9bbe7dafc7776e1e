// The data is an element of a global array, and the reader's checks never fail.
//: { int slots[2]; int flag; }
//: forall (slots[1]=42)
#include <stdatomic.h>

// With no C library for each target, there is no <assert.h>.
_Noreturn void __assert_fail(const char *claim, const char *file, unsigned line, const char *function);
_Noreturn void abort(void);

extern int slots[2];

void P0(atomic_int *flag) {
  slots[1] = 42;
  atomic_store_explicit(flag, 1, memory_order_release);
}

void P1(atomic_int *flag) {
  int seen = atomic_load_explicit(flag, memory_order_acquire);
  if (seen == 2)
    __builtin_trap();
  if (seen == 3)
    abort();
  if (seen && slots[1] != 42)
    __assert_fail("slots[1] == 42", __FILE__, __LINE__, __func__);
}
