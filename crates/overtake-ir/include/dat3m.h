/* What a harness for Dartagnan takes from its header. overtake uses this one only if no other of its name is found. */
#pragma once
#include <stdbool.h>
#ifdef __cplusplus
extern "C" {
#endif

void __VERIFIER_assume(bool);
void __VERIFIER_assert(int);
bool __VERIFIER_nondet_bool(void);
int __VERIFIER_nondet_int(void);
unsigned __VERIFIER_nondet_uint(void);
unsigned __VERIFIER_tid(void);

/* No loop needs a bound or a mark. */
#define __VERIFIER_loop_bound(passes) ((void)0)
#define await_while(condition) while (condition)

#ifdef __cplusplus
}
#endif
