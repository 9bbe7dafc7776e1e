// The library's locks and waits.
//: none -DBARRIER_IN_PAIRS -DTHREADS=4
//: hang -DBARRIER_IN_PAIRS -DTHREADS=3
//: none -DBARRIER_FREED
//: none -DBARRIER_AGAIN -DDESTROYS
//: invalid-access -DBARRIER_AGAIN
//: none -DCONDITION_FREED
//: none -DCONDITION_FREED -DTRIES
//: invalid-access -DCONDITION_FREED -DSIGNALS_LATE
//: none -DTIMED_WAIT
//: assertion -DTIMED_WAIT -DTRUSTS
//: race -DDESTROYED_EARLY
//: none -DRELOCK -DTYPE=PTHREAD_MUTEX_RECURSIVE
//: assertion -DRELOCK -DTYPE=PTHREAD_MUTEX_ERRORCHECK
//: hang -DRELOCK -DTYPE=PTHREAD_MUTEX_NORMAL
//: none -DSPIN_LOCK_TRIED
//: none -DREADERS -DLOCK=pthread_rwlock_wrlock
//: race -DREADERS -DLOCK=pthread_rwlock_rdlock
//: hang -DSEMAPHORE -DCOUNT=0
//: none -DSEMAPHORE -DCOUNT=1
//: race -DSEMAPHORE -DCOUNT=2
//: none -DONCE
//: none -DC11_THREADS
//: invalid-access -DLEFT_LOCKED -DTHEN=free(mutex)
//: invalid-access -DLEFT_LOCKED -DTHEN=pthread_mutex_init(mutex,NULL)
//: invalid-access -DLEFT_LOCKED -DTHEN=free(mutex) -DBY_ANOTHER
//: none -DLEFT_LOCKED -DTHEN=pthread_mutex_unlock(mutex),pthread_mutex_init(mutex,NULL),free(mutex)
//: race -DSIGNALS_AND_FENCES
#include "common.h"

#if BARRIER_IN_PAIRS
pthread_barrier_t barrier;
void *meet(void *unused) {
  pthread_barrier_wait(&barrier);
  return NULL;
}
int main(void) {
  pthread_barrier_init(&barrier, NULL, 2);
  run(THREADS, meet, NULL);
}

#elif BARRIER_FREED
void *meet(void *barrier) {
  if (pthread_barrier_wait(barrier) == PTHREAD_BARRIER_SERIAL_THREAD) {
    pthread_barrier_destroy(barrier);
    free(barrier);
  }
  return NULL;
}
int main(void) {
  pthread_barrier_t *barrier = malloc(sizeof *barrier);
  pthread_barrier_init(barrier, NULL, 3);
  run(3, meet, barrier);
}

#elif BARRIER_AGAIN
int main(void) {
  pthread_barrier_t barrier;
  pthread_barrier_init(&barrier, NULL, 1);
#if DESTROYS
  pthread_barrier_destroy(&barrier);
#endif
  pthread_barrier_init(&barrier, NULL, 2);
}

#elif CONDITION_FREED
// A condition may be destroyed once its waiters are woken. The call through a pointer hides what a thread may yet load.
pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t *condition;
int (*volatile destroy)(pthread_cond_t *) = pthread_cond_destroy;
void *await(void *unused) {
  pthread_mutex_lock(&mutex);
  while (condition) pthread_cond_wait(condition, &mutex);
  pthread_mutex_unlock(&mutex);
  return NULL;
}
int main(void) {
  pthread_cond_t *own = condition = malloc(sizeof *own);
  pthread_cond_init(own, NULL);
  start(await, NULL);
#if TRIES
  if (pthread_mutex_trylock(&mutex) == 0) pthread_mutex_unlock(&mutex);
#endif
  pthread_mutex_lock(&mutex);
  condition = NULL;
  pthread_cond_broadcast(own);
  pthread_mutex_unlock(&mutex);
  destroy(own);
#if SIGNALS_LATE
  pthread_cond_signal(own);
#endif
  free(own);
}

#elif TIMED_WAIT
pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
int main(void) {
  struct timespec deadline = {0};
  pthread_mutex_lock(&mutex);
  while (pthread_cond_timedwait(&condition, &mutex, &deadline) != ETIMEDOUT) {}
#if TRUSTS
  assert(false);
#endif
}

#elif DESTROYED_EARLY
pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
atomic_int done;
void *finish(void *unused) {
  pthread_mutex_lock(&mutex);
  store(done, 1, release);
  pthread_mutex_unlock(&mutex);
  return NULL;
}
int main(void) {
  start(finish, NULL);
  while (!load(done, acquire)) {}
  pthread_mutex_destroy(&mutex);
}

#elif RELOCK
pthread_mutex_t mutex;
int total;
void *add(void *unused) {
  pthread_mutex_lock(&mutex);
  assert(pthread_mutex_lock(&mutex) == 0);
  pthread_mutex_unlock(&mutex);
  total++;
  pthread_mutex_unlock(&mutex);
  return NULL;
}
int main(void) {
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  pthread_mutexattr_settype(&attributes, TYPE);
  pthread_mutex_init(&mutex, &attributes);
  run(2, add, NULL);
}

#elif SPIN_LOCK_TRIED
struct { pthread_spinlock_t lock; int neighbours[4]; } guarded = {.neighbours = {1, 1, 1, 1}};
int main(void) {
  pthread_spin_init(&guarded.lock, 0);
  pthread_spin_lock(&guarded.lock);
  assert(pthread_spin_trylock(&guarded.lock) == EBUSY);
}

#elif READERS
pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
int total;
void *add(void *unused) {
  LOCK(&lock);
  total++;
  pthread_rwlock_unlock(&lock);
  pthread_rwlock_rdlock(&lock);
  assert(total > 0 && pthread_rwlock_trywrlock(&lock) == EBUSY);
  pthread_rwlock_unlock(&lock);
  return NULL;
}
int main(void) { run(2, add, NULL); }

#elif SEMAPHORE
#include <semaphore.h>
sem_t semaphore;
int total;
void *add(void *unused) {
  if (sem_trywait(&semaphore) != 0) {
    assert(errno == EAGAIN);
    sem_wait(&semaphore);
  }
  total++;
  sem_post(&semaphore);
  return NULL;
}
int main(void) {
  sem_init(&semaphore, 0, COUNT);
  run(2, add, NULL);
  sem_destroy(&semaphore);
}

#elif ONCE
pthread_once_t once = PTHREAD_ONCE_INIT;
pthread_key_t key;
int calls;
void prepare(void) {
  calls++;
  pthread_key_create(&key, NULL);
}
void *use(void *unused) {
  int own;
  pthread_once(&once, prepare);
  assert(calls == 1 && pthread_getspecific(key) == NULL);
  pthread_setspecific(key, &own);
  assert(pthread_getspecific(key) == &own);
  return NULL;
}
int main(void) { run(3, use, NULL); }

#elif C11_THREADS
#include <threads.h>
mtx_t mutex;
cnd_t condition;
bool ready;
int await(void *unused) {
  mtx_lock(&mutex);
  while (!ready) cnd_wait(&condition, &mutex);
  mtx_unlock(&mutex);
  return 7;
}
int main(void) {
  thrd_t thread;
  int result;
  mtx_init(&mutex, mtx_plain);
  cnd_init(&condition);
  assert(thrd_create(&thread, await, NULL) == thrd_success);
  mtx_lock(&mutex);
  assert(mtx_trylock(&mutex) == thrd_busy);
  ready = true;
  cnd_signal(&condition);
  mtx_unlock(&mutex);
  thrd_join(thread, &result);
  assert(result == 7);
}

#elif LEFT_LOCKED
void *lock(void *mutex) {
  pthread_mutex_lock(mutex);
  return NULL;
}
int main(void) {
  pthread_mutex_t *mutex = malloc(sizeof *mutex);
  pthread_mutex_init(mutex, NULL);
#if BY_ANOTHER
  run(1, lock, mutex);
#else
  lock(mutex);
#endif
  THEN;
}

#elif SIGNALS_AND_FENCES
// The flag puts one signal after the other, but neither has a waiter, so they order nothing.
pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
atomic_int flag;
int data;
void *publish(void *unused) {
  data = 1;
  atomic_thread_fence(memory_order_release);
  pthread_cond_signal(&condition);
  return NULL;
}
void *relay(void *publisher) {
  pthread_join(*(pthread_t *)publisher, NULL);
  store(flag, 1, relaxed);
  return NULL;
}
int main(void) {
  pthread_t publisher = start(publish, NULL);
  start(relay, &publisher);
  while (!load(flag, relaxed)) {}
  pthread_cond_signal(&condition);
  atomic_thread_fence(memory_order_acquire);
  assert(data == 1);
}
#endif
