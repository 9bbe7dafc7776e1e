// Printing, variable arguments, arithmetic, keys and weak symbols.
//: none -DFORMATS
//: none -DLOGS -DFORMAT="%d%s"
//: invalid-access -DLOGS -DFORMAT="%d%s" -DFREED
//: invalid-access -DLOGS -DFORMAT="%d%s%d"
//: refused -DLOGS -DFORMAT="%n"
//: race -DLOG_RACES
//: none -DWRITES_TEXT -DROOM=4
//: invalid-access -DWRITES_TEXT -DROOM=5
//: race -DWRITES_TEXT -DROOM=4 -DTHREADS=2
//: none -DSUMS -DCOUNT=9
//: invalid-access -DSUMS -DCOUNT=10
//: none -DSTATISTICS
//: assertion -DDIVIDES=/ -DLEAST=INT_MIN
//: assertion -DDIVIDES=% -DLEAST=LONG_MIN
//: none -DDIVIDES=/ -DLEAST=-INT_MAX
//: none -DRANDOM=usleep
//: or-bounded -DRANDOM=return
//: assertion -DRANDOM=assert
//: none -DWEAK
//: none -DKEYS -DEND=return
//: none -DKEYS -DEND=pthread_exit
//: none -DKEYS -DEND=return -DDELETES
//: race -DKEYS -DEND=return -DTHREADS=2
#include "common.h"
#include <limits.h>
#include <math.h>
#include <stdarg.h>

#ifndef THREADS
#define THREADS 1
#endif

static int say(const char *format, ...) {
  va_list list;
  va_start(list, format);
  int length = vfprintf(stderr, format, list);
  va_end(list);
  return length;
}

#if FORMATS
#define gives(wanted, ...) assert(sprintf(text, __VA_ARGS__) == strlen(wanted) && strcmp(text, wanted) == 0)
int main(void) {
  char text[80];
  gives("-5|  +7|7   |-007|007||4294967295", "%d|%+4i|%-4d|%04d|%.3d|%.0d|%u", -5, 7, 7, -7, 7, 0, -1);
  gives("0xff|0XFF|0|017|-1|-9223372036854775808", "%#x|%#X|%#x|%#o|%hhd|%ld", 255, 255, 0, 15, 255, LONG_MIN);
  gives("  a|ab  |c|100%", "%*.*s|%*s|%c|%zu%%", 3, 1, "ab", -4, "ab", 'c', (size_t)100);
  gives("b a", "%2$s %1$s", "a", "b");
  gives("1.500000|-02.2|1.23e+03|2.|INF", "%f|%05.1f|%.2e|%#.0f|%F", 1.5, -2.25, 1234.0, 2.0, INFINITY);
  gives("100000|1e+06|0.0001|1e-05|0.5|0", "%g|%g|%g|%g|%g|%g", 1e5, 1e6, 1e-4, 1e-5, 0.5, 0.0);
  int (*volatile print)(const char *, ...) = printf;
  assert(snprintf(NULL, 0, "%d", 123) == 3 && print("%s\n", "ab") == 3 && fprintf(stderr, "a") == 1);
  assert(putchar('a') == 'a' && puts("") >= 0 && fflush(stdout) == 0);
  perror("a");
}

#elif LOGS
int main(void) {
  char *text = strdup("text");
#if FREED
  free(text);
#endif
  assert(say(FORMAT, 12, text) == 6 && say("a") == 1);
}

#elif LOG_RACES
char name[] = "a";
void *change(void *unused) {
  name[0] = 'b';
  return NULL;
}
int main(void) {
  start(change, NULL);
  say("%s", name);
}

#elif WRITES_TEXT
char text[4];
void *fill(void *unused) {
  volatile size_t room = ROOM;
  snprintf(text, room, "%d", 12345);
  return NULL;
}
int main(void) {
  run(THREADS, fill, NULL);
  assert(strcmp(text, "123") == 0);
}

#elif SUMS
typedef struct { long low, high; } Pair;
double sum(int count, ...) {
  va_list list, copy;
  va_start(list, count);
  Pair pair = va_arg(list, Pair);
  double total = va_arg(list, double) + pair.high - pair.low;
  va_copy(copy, list);
  while (count--) total += va_arg(copy, int);
  va_end(copy);
  assert(va_arg(list, int) == 1);
  va_end(list);
  return total;
}
int main(void) { assert(sum(COUNT, (Pair){1, 3}, 0.5, 1, 2, 3, 4, 5, 6, 7, 8, -9) == 29.5); }

#elif STATISTICS
int main(void) {
  volatile double four = 4;
  assert(sqrt(four) == 2 && sqrtf(four) == 2 && pow(four, 1.5) == 8 && log2(four) == 2 && isnan(sqrt(-four)));
  assert(floor(-four / 3) == -2 && ceil(four / 3) == 2 && round(four / 8) == 1 && fmod(7, four) == 3);
  assert(fmin(four, 1) == 1 && fmaxf(four, 1) == 4 && fabs(-four) == 4 && fabs(exp(log(four)) - 4) < 1e-9);
}

#elif defined DIVIDES
int main(void) {
  __typeof__(LEAST) least = LEAST, unused = least DIVIDES -1;
}

#elif defined RANDOM
#include <time.h>
#include <unistd.h>
int main(void) {
  clock_t began = clock();
  srand(time(NULL));
  printf("%f\n", (double)(clock() - began) / CLOCKS_PER_SEC);
  RANDOM(rand() % 10);
}

#elif WEAK
extern int option __attribute__((weak));
void hook(void) __attribute__((weak));
__attribute__((weak)) void fallback(void) {}
int main(void) {
  if (hook) hook();
  assert(!&option && fallback);
}

#elif KEYS
// The destructor sets its value again once, and so is called twice.
pthread_key_t plain, key;
int calls;
void destroy(void *block) {
  calls++;
  assert(pthread_getspecific(key) == NULL);
  if ((*(int *)block)++ == 0) pthread_setspecific(key, block);
  else free(block);
}
void *use(void *unused) {
  pthread_setspecific(plain, &plain);
  pthread_setspecific(key, calloc(1, sizeof(int)));
#if DELETES
  pthread_key_delete(key);
#define CALLS 0
#else
#define CALLS 2 * THREADS
#endif
  END(NULL);
}
int main(void) {
  pthread_key_create(&plain, NULL);
  pthread_key_create(&key, destroy);
  run(THREADS, use, NULL);
  assert(calls == CALLS);
}
#endif
