// What C++ needs of its runtime.
//: none -DTHREADS
//: race -DTHREADS -DUNLOCKED
//: none -DCONDITION
//: none -DRECURSIVE
//: refused -DUNWINDS
#include <cassert>
#include <condition_variable>
#include <iostream>
#include <memory>
#include <mutex>
#include <thread>

#if THREADS
struct Total {
  std::unique_ptr<int[]> counts;
  Total(int size) : counts(new int[size]()) {}
  ~Total() { assert(counts[0] == 2); }
};
std::mutex mutex;
void add() {
  static Total total(1);
#if !UNLOCKED
  std::lock_guard<std::mutex> guard(mutex);
#endif
  total.counts[0]++;
}
int main() {
  std::thread other(add);
  add();
  other.join();
}

#elif CONDITION
int main() {
  std::mutex mutex;
  std::condition_variable changed;
  auto ready = std::make_shared<bool>(false);
  std::thread other([&, ready] {
    std::lock_guard<std::mutex> guard(mutex);
    *ready = true;
    changed.notify_one();
  });
  {
    std::unique_lock<std::mutex> lock(mutex);
    changed.wait(lock, [&] { return *ready; });
  }
  other.join();
}

#elif RECURSIVE
int main() {
  std::recursive_mutex mutex;
  std::lock_guard<std::recursive_mutex> outer(mutex), inner(mutex);
}

#elif UNWINDS
std::mutex mutex;
void *leave(void *) {
  std::lock_guard<std::mutex> guard(mutex);
  pthread_exit(nullptr);
}
int main() {
  pthread_t thread;
  pthread_create(&thread, nullptr, leave, nullptr);
}
#endif
