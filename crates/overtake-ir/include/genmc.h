/* What a harness for GenMC takes from its header. overtake uses this one only if no other of its name is found.
 * GenMC's hints change no verdict, so each stands for the code that it marks. */
#pragma once
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#ifdef __cplusplus
extern "C" {
#endif

void __VERIFIER_assume(bool);
int __VERIFIER_nondet_int(void);
int __VERIFIER_opt_begin(void);

#define __VERIFIER_thread_t pthread_t
pthread_t __VERIFIER_thread_create(const void *, void *(*)(void *), void *);
void *__VERIFIER_thread_join(pthread_t);
#define __VERIFIER_spawn(function, argument) __VERIFIER_thread_create(0, function, argument)
#define __VERIFIER_spawn_symmetric(function, argument, like) __VERIFIER_spawn(function, argument)
#define __VERIFIER_join(thread) __VERIFIER_thread_join(thread)
#define __VERIFIER_join_symmetric(thread) ((void)pthread_join(thread, 0))

#define __VERIFIER_loop_begin() ((void)0)
#define __VERIFIER_spin_start() ((void)0)
#define __VERIFIER_spin_end(condition) ((void)(condition))
#define __VERIFIER_local_write(code) do { code; } while (0)
#define __VERIFIER_final_write(code) do { code; } while (0)
#define __VERIFIER_helped_CAS(code) do { code; } while (0)
#define __VERIFIER_helping_CAS(code) do { code; } while (0)
#define __VERIFIER_speculative_read(code) (code)
#define __VERIFIER_confirming_read(code) (code)
#define __VERIFIER_confirming_CAS(code) (code)
#define __VERIFIER_final_CAS(code) (code)
#define __VERIFIER_optional(code) do { if (__VERIFIER_opt_begin()) { code; __VERIFIER_assume(false); } } while (0)

/* A block that is retired may be used only by a thread that protects it. */
typedef struct { void *protected_block; } __VERIFIER_hp_t;
__VERIFIER_hp_t *__VERIFIER_hazptr_alloc(void);
void __VERIFIER_hazptr_protect(__VERIFIER_hp_t *, void *);
void __VERIFIER_hazptr_clear(__VERIFIER_hp_t *);
void __VERIFIER_hazptr_free(__VERIFIER_hp_t *);
void __VERIFIER_hazptr_retire(void *);
#define __VERIFIER_hp_alloc __VERIFIER_hazptr_alloc
#define __VERIFIER_hp_clear __VERIFIER_hazptr_clear
#define __VERIFIER_hp_free __VERIFIER_hazptr_free
#define __VERIFIER_hp_retire __VERIFIER_hazptr_retire
#define __VERIFIER_hp_protect(hazard, source) __extension__({ \
  void *__block = __atomic_load_n((void **)(source), __ATOMIC_ACQUIRE); \
  __VERIFIER_hazptr_protect(hazard, __block); \
  __block; \
})

#ifdef __cplusplus
}
#endif
