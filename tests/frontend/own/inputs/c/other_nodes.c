// Another layout under the same tag as in nodes.c.
struct node {
  int key;
};

int key_of(struct node* n) { return n->key; }
