// A lock that backs off, held by a guard for the length of a scope.
//: { int lock; int count; }
//: forall (count=2 /\ lock=0)
#include <atomic>

#define INLINE inline __attribute__((always_inline))

class Guard {
  std::atomic<int> &lock;

 public:
  INLINE explicit Guard(std::atomic<int> &lock) : lock(lock) {
    for (int delay = 1, free = 0; !lock.compare_exchange_strong(free, 1); free = 0) {
      for (int pause = 0; pause < delay; pause++) asm volatile("nop");
      if (delay < 64) delay *= 2;
    }
  }
  INLINE ~Guard() { lock.store(0, std::memory_order_release); }
};

extern "C" void P0(std::atomic<int> *lock, int *count) {
  Guard guard(*lock);
  ++*count;
}

extern "C" void P1(std::atomic<int> *lock, int *count) {
  Guard guard(*lock);
  ++*count;
}
