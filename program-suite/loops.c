// Loops that the search must see through, and cycles that it must not miss.
//: hang -DRESTART_HANGS
//: hang -DSLOW_PATH
//: none -DCOUNTED_SPINS
//: none -DCOUNTDOWN
//: uninitialised -DSTALE_VARIABLE
//: race -DRACE_WITH_CHILD
//: none -DARRAY_IN_SPIN
//: invalid-access -DARRAY_IN_SPIN -DKEEPS
#include "common.h"

#if RESTART_HANGS
pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
bool ready;
int main(void) {
  bool must_restart = false;
restart:
  for (int i = 0; i < 2; i++) {
    if (must_restart) {
      must_restart = false;
      goto restart;
    }
    pthread_mutex_lock(&mutex);
    must_restart = !ready;
    pthread_mutex_unlock(&mutex);
  }
}

#elif SLOW_PATH
// The poller can miss the 1, and its only write is in a path further down.
atomic_int flag;
pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
void *blink(void *unused) {
  store(flag, 1, relaxed);
  store(flag, 0, relaxed);
  return NULL;
}
int main(void) {
  start(blink, NULL);
  while (load(flag, relaxed) != 1) {
    goto slow;
  again:;
  }
  return 0;
slow:
  pthread_mutex_lock(&mutex);
  pthread_mutex_unlock(&mutex);
  goto again;
}

#elif COUNTED_SPINS
atomic_int flag;
void *set(void *unused) {
  store(flag, 1, release);
  return NULL;
}
int main(void) {
  start(set, NULL);
  for (unsigned spins = 0;; spins++) {
    if (spins > 16) sched_yield();
    if (load(flag, acquire)) break;
  }
}

#elif COUNTDOWN
atomic_int total;
void *watch(void *unused) {
  assert(load(total, relaxed) <= 20);
  return NULL;
}
int main(void) {
  start(watch, NULL);
  int left = 20;
  while (left--) atomic_fetch_add_explicit(&total, 1, memory_order_relaxed);
}

#elif STALE_VARIABLE
int main(void) {
  for (int pass = 0; pass < 2; pass++) {
    int value;
    if (pass == 0) value = 1;
    assert(value);
  }
}

#elif RACE_WITH_CHILD
// Only the way on which the load gives 1 reads `data`, and both ways end in the same registers.
atomic_int flag;
int data;
void *set(void *unused) {
  store(flag, 1, relaxed);
  return NULL;
}
void *change(void *unused) {
  data = 1;
  return NULL;
}
int main(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, set, NULL);
  int seen = load(flag, relaxed);
  pthread_create(&thread, NULL, change, NULL);
  if (seen) (void)*(volatile int *)&data;
}

#elif ARRAY_IN_SPIN
atomic_int flag;
void *set(void *unused) {
  store(flag, 1, release);
  return NULL;
}
int main(int count, char **words) {
  start(set, NULL);
  int *kept;
  for (;;) {
    int seen[count];
    kept = seen;
    if ((seen[0] = load(flag, acquire))) break;
  }
#if KEEPS
  assert(*kept);
#endif
}
#endif
