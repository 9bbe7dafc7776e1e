/* The other files here are what clang 14 and 22 make of this one, with -S -emit-llvm -g -fdebug-compilation-dir=. */
struct node { int value; unsigned mark : 3; struct node *_Atomic next; };
struct pair { long left, right; };
static struct node nodes[2] = {{1, 0, &nodes[1]}};
static _Thread_local int calls;
int unknown(void);

static struct pair twice(long half) { return (struct pair){half, half}; }

int main(int count, char **words) {
  struct node *node = nodes, *seen = node->next;
  while (!__c11_atomic_compare_exchange_weak(&node->next, &seen, node, __ATOMIC_RELEASE, __ATOMIC_RELAXED)) {}
  __asm__ volatile("" ::: "memory");
  nodes[count].mark = 5;
  switch (calls++) {
  case 1: return unknown();
  default: return count > 0 && twice(2).right / 1.5 > 1;
  }
}
