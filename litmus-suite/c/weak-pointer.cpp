// A weak pointer can be locked only while the object has an owner, so it never sees the object destroyed.
//: { int owners=1; int object=5; int seen; }
//: forall (owners=0 /\ object=0 /\ (seen=5 \/ seen=-1))
#include <atomic>

using Count = std::atomic<int>;

static inline __attribute__((always_inline)) void release(Count &owners, int &object) {
  if (owners.fetch_sub(1, std::memory_order_release) == 1) {
    std::atomic_thread_fence(std::memory_order_acquire);
    object = 0;
  }
}

static inline __attribute__((always_inline)) bool lock(Count &owners) {
  int count = owners.load(std::memory_order_relaxed);
  while (count != 0) {
    if (owners.compare_exchange_weak(count, count + 1, std::memory_order_acquire, std::memory_order_relaxed)) return true;
  }
  return false;
}

extern "C" void P0(Count *owners, int *object) { release(*owners, *object); }

extern "C" void P1(Count *owners, int *object, int *seen) {
  *seen = -1;
  if (lock(*owners)) {
    *seen = *object;
    release(*owners, *object);
  }
}
