// A struct and a typedef with _Atomic words.
typedef _Atomic long counter;
struct slot { counter flags[2]; long value; };

long value_of(struct slot *s) { return s->value; }
