// Types that a contract names: padding, an array, a union, a typedef and an extern region.
struct node {
  struct node* next;
  unsigned marks[2];
  union {
    int small;
    long large;
  } value;
};
typedef struct node* link;
extern struct node pool[2];

link second(void) { return &pool[1]; }
double unsupported(double x) { return x * x; }
