#pragma once
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define load(place, order) atomic_load_explicit(&(place), memory_order_##order)
#define store(place, value, order) atomic_store_explicit(&(place), value, memory_order_##order)

static inline pthread_t start(void *(*body)(void *), void *argument) {
  pthread_t thread;
  pthread_create(&thread, NULL, body, argument);
  return thread;
}

/* Runs `count` threads, and waits for them. */
static inline void run(int count, void *(*body)(void *), void *argument) {
  pthread_t threads[8];
  for (int i = 0; i < count; i++) threads[i] = start(body, argument);
  for (int i = 0; i < count; i++) pthread_join(threads[i], NULL);
}
