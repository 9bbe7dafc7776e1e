// How threads and the process end.
//: assertion -DDESTRUCTOR -DEND=exit
//: assertion -DDESTRUCTOR -DEND=return
//: none -DDESTRUCTOR -DEND=_Exit
//: race|invalid-access -DMAIN_LEAVES -DEND=pthread_exit
//: none -DMAIN_LEAVES -DEND=return
//: none -DDAEMON -DDETACHES
//: hang -DDAEMON
//: invalid-access -DDAEMON -DDETACHES -DJOINS
//: hang -DDAEMON -DDETACHES -DLEAVES
#include "common.h"

#if DESTRUCTOR
int cleaned;
void clean(void) { cleaned = 1; }
__attribute__((destructor)) void check(void) { assert(!cleaned); }
int main(void) {
  atexit(clean);
  END(0);
}

#elif MAIN_LEAVES
void *use(void *variable) {
  *(int *)variable = 1;
  return NULL;
}
int main(void) {
  int variable;
  start(use, &variable);
  END(0);
}

#elif DAEMON
atomic_int work;
void *serve(void *unused) {
  while (!load(work, acquire)) {}
  return NULL;
}
int main(void) {
  pthread_t thread = start(serve, NULL);
#if DETACHES
  pthread_detach(thread);
#endif
#if JOINS
  pthread_join(thread, NULL);
#elif LEAVES
  pthread_exit(NULL);
#endif
}
#endif
