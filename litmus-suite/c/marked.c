// A pointer to a structure, whose lowest bit says that the structure is ready.
//: { struct { int32_t key; int16_t low; uint8_t kind; } node = {7, 0, 0}; int *head=node; int seen=12; }
//: forall (seen=12 /\ node.low=-2 /\ head=node+1)
#include <stdatomic.h>
#include <stdint.h>

struct node {
  int32_t key;
  int16_t low;
  uint8_t kind;
};

void P0(atomic_uintptr_t *head, struct node *node) {
  ((volatile struct node *)node)->low = -2;
  ((volatile struct node *)node)->kind = 7;
  atomic_fetch_or_explicit(head, 1, memory_order_release);
}

void P1(atomic_uintptr_t *head, int *seen) {
  uintptr_t word = atomic_load_explicit(head, memory_order_acquire);
  if (word & 1) {
    volatile struct node *node = (struct node *)(word & ~(uintptr_t)1);
    *seen = node->key + node->low + node->kind;
  }
}
