// Values, strings and blocks.
//: invalid-access -DPRINTS -DFREED
//: uninitialised -DPRINTS -DUNSET
//: none -DPRINTS
//: none -DPRINTS -DCOUNTS
//: none -DSTRINGS -DLENGTH=8
//: invalid-access -DSTRINGS -DLENGTH=9
//: none -DOVERLAP -DCOPY=memmove
//: invalid-access -DOVERLAP -DCOPY=memcpy
//: invalid-access -DALLOCATES -DCALL=calloc(count,2)
//: invalid-access -DALLOCATES -DCALL=malloc(count)
//: invalid-access -DALLOCATES -DCALL=aligned_alloc(3,9)
//: none -DARITHMETIC
//: uninitialised -DPASSES=pair.second
//: none -DPASSES=pair.first
//: none -DPADDING
//: none -DSET_IN_TIME -DORDER=memory_order_seq_cst
//: uninitialised -DSET_IN_TIME -DORDER=memory_order_relaxed
//: none -DMASKED_POINTER
//: none -DLARGE_ARRAY -DORDER=memory_order_release
//: race -DLARGE_ARRAY -DORDER=memory_order_relaxed
//: none -DHAZARDS
//: race|invalid-access -DHAZARDS -DCLEARS_EARLY
#include "common.h"

#if PRINTS
int main(void) {
  char *text = strdup("text"), unterminated[2] = {'a', 'b'};
  int *number = malloc(sizeof *number);
#if FREED
  free(text);
#endif
#if !UNSET
  *number = 1;
#endif
  printf("%*d%% %.2s %.*s %s\n", 3, *number, unterminated, 2, unterminated, text);
#if COUNTS
  assert(printf("text") == 4);
#endif
}

#elif STRINGS
int main(void) {
  char one[8], other[8];
  strncpy(one, "ab", sizeof one);
  strcat(strcpy(memset(other, 0, sizeof other), "a"), "c");
  volatile size_t length = LENGTH;
  assert(memcmp(one, other, length) < 0 && strnlen(other, 8) == 2 && one[7] == 0);
}

#elif OVERLAP
int main(void) {
  char text[] = "abcd";
  COPY(text + 1, text, 2);
}

#elif ALLOCATES
int main(void) {
  size_t count = SIZE_MAX / 2 + 2;
  free(CALL);
}

#elif ARITHMETIC
#include <limits.h>
#include <math.h>
typedef struct { float x, y; } Point;
struct { long double unused; int used; } mixed = {0, 1};
Point flipped(Point point) { return (Point){point.y, point.x}; }
int main(void) {
  // Wider arithmetic gives the exact results.
  int edges[] = {0, 1, -1, 2, 46341, -46341, INT_MAX, INT_MIN}, result;
  unsigned wrapped;
  for (int i = 0; i < 64; i++) {
    long a = edges[i / 8], b = edges[i % 8];
    unsigned long c = (unsigned)a, d = (unsigned)b;
    assert(__builtin_sadd_overflow(a, b, &result) == (a + b != (int)(a + b)));
    assert(__builtin_ssub_overflow(a, b, &result) == (a - b != (int)(a - b)));
    assert(__builtin_smul_overflow(a, b, &result) == (a * b != (int)(a * b)));
    assert(__builtin_uadd_overflow(c, d, &wrapped) == (c + d > UINT_MAX));
    assert(__builtin_usub_overflow(c, d, &wrapped) == (c < d));
    assert(__builtin_umul_overflow(c, d, &wrapped) == (c * d > UINT_MAX) && wrapped == (unsigned)(c * d));
    assert(__builtin_rotateleft32(c, i) == (unsigned)((c << 32 | c) << i % 32 >> 32));
    assert(__builtin_rotateright32(c, i) == (unsigned)((c << 32 | c) >> i % 32));
  }
  double zero = 0;
  assert(isnan(zero / zero) && !isnan(1 / zero) && !isfinite(-1 / zero) && isnormal(zero - 1) && !isnormal(zero));
  assert(flipped((Point){1, 2}).x == 2 && mixed.used);
}

#elif defined PASSES
// A structure may be passed with a part that was never set, but a number may not.
typedef struct { int first, second; } Pair;
void take(Pair pair, int number) {}
int main(void) {
  Pair pair;
  pair.first = 1;
  take(pair, PASSES);
}

#elif PADDING
typedef struct { uint16_t index; uint32_t tag; } Head;
_Atomic Head head;
void *advance(void *unused) {
  Head old = atomic_load(&head), new;
  do {
    new.index = old.index + 1;
    new.tag = old.tag + 1;
  } while (!atomic_compare_exchange_weak(&head, &old, new));
  return NULL;
}
int main(void) {
  run(2, advance, NULL);
  Head last = atomic_load(&head);
  assert(last.tag == 2);
}

#elif SET_IN_TIME
// If main saw no value in the cell, the two would have missed each other's stores, which `seq_cst` rules out.
atomic_int *cell, flag, was_missed;
void *set(void *unused) {
  store(*cell, 1, seq_cst);
  if (!load(flag, seq_cst)) store(was_missed, 1, relaxed);
  return NULL;
}
int main(void) {
  cell = malloc(sizeof *cell);
  start(set, NULL);
  store(flag, 1, seq_cst);
  if (load(was_missed, relaxed)) assert(atomic_load_explicit(cell, ORDER) == 1);
}

#elif MASKED_POINTER
atomic_uintptr_t hidden;
int main(void) {
  hidden = (uintptr_t)calloc(1, sizeof(int));
  atomic_fetch_xor(&hidden, UINTPTR_MAX);
  atomic_fetch_xor(&hidden, UINTPTR_MAX);
  return *(int *)hidden;
}

#elif LARGE_ARRAY
int numbers[1 << 16];
atomic_int flag;
void *fill(void *unused) {
  for (int i = 0; i < 1 << 16; i++) numbers[i] = i;
  atomic_store_explicit(&flag, 1, ORDER);
  return NULL;
}
int main(void) {
  start(fill, NULL);
  while (!load(flag, acquire)) {}
  for (int i = 1000; i < 1 << 16; i++) assert(numbers[i] == i);
}

#elif HAZARDS
#include <genmc.h>
int *_Atomic shared;
void *look(void *unused) {
  __VERIFIER_hp_t *hazard = __VERIFIER_hp_alloc();
  int *block = __VERIFIER_hp_protect(hazard, &shared);
#if CLEARS_EARLY
  __VERIFIER_hp_clear(hazard);
#endif
  assert(!block || *block == 0);
  __VERIFIER_hp_free(hazard);
  return NULL;
}
int main(void) {
  shared = calloc(1, sizeof(int));
  start(look, NULL);
  __VERIFIER_hp_retire(atomic_exchange(&shared, NULL));
}
#endif
