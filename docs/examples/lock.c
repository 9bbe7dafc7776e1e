#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int held;
int total;

void *add_one(void *unused) {
  while (atomic_exchange_explicit(&held, 1, memory_order_acquire)) {}
  total++;
  atomic_store_explicit(&held, 0, memory_order_relaxed);
  return NULL;
}

int main(void) {
  pthread_t threads[2];
  for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, add_one, NULL);
  for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
  assert(total == 2);
}
