struct entry {
  struct entry* next;
  long value;
};
struct list {
  struct entry* first;
};
extern long pushes;
void list_push(struct list* list, struct entry* entry);
struct entry* list_pop(struct list* list);
