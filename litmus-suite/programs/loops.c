// Loops that the search must see through, and cycles that it must not miss.
//: hang -DRESTART_HANGS
//: hang -DSLOW_PATH
//: none -DCOUNTED_SPINS
//: none -DCOUNTDOWN
//: uninitialised -DSTALE_VARIABLE
//: race -DRACE_WITH_CHILD
//: none -DARRAY_IN_SPIN
//: invalid-access -DARRAY_IN_SPIN -DKEEPS
//: none -DRING -DITEMS=100 -DORDER=release
//: race -DRING -DITEMS=100 -DORDER=relaxed
//: none -DPOOL -DWAKE=pthread_cond_broadcast
//: hang -DPOOL -DWAKE=pthread_cond_signal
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

#elif RING
// Up to eight writes of each index can still be read, which is more than the first bound allows.
#define publish(place, value, order) store(place, value, order)
atomic_uint head, tail;
int slots[8];
void *produce(void *unused) {
  for (unsigned i = 0; i < ITEMS; i++) {
    while (i - load(head, acquire) == 8) {}
    slots[i % 8] = i;
    store(tail, i + 1, release);
  }
  return NULL;
}
int main(void) {
  start(produce, NULL);
  for (unsigned taken = 0; taken < ITEMS;) {
    if (load(tail, acquire) == taken) continue;
    assert(slots[taken % 8] == taken);
    publish(head, ++taken, ORDER);
  }
}

#elif POOL
pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t has_work = PTHREAD_COND_INITIALIZER;
int jobs, is_closed;
atomic_int done;
void *serve(void *unused) {
  for (;;) {
    pthread_mutex_lock(&mutex);
    while (!jobs && !is_closed) pthread_cond_wait(&has_work, &mutex);
    bool has_job = jobs > 0;
    jobs -= has_job;
    pthread_mutex_unlock(&mutex);
    if (!has_job) return NULL;
    atomic_fetch_add_explicit(&done, 1, memory_order_relaxed);
  }
}
int main(void) {
  pthread_t one = start(serve, NULL), other = start(serve, NULL);
  for (int i = 0; i <= 5; i++) {
    pthread_mutex_lock(&mutex);
    if (i < 5) jobs++;
    else is_closed = true;
    WAKE(&has_work);
    pthread_mutex_unlock(&mutex);
  }
  pthread_join(one, NULL);
  pthread_join(other, NULL);
  assert(load(done, relaxed) == 5);
}
#endif
