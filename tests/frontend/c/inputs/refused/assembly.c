// clang-format off
long x;

void unknown(void) { __asm__("cpuid"); }            // refuses unknown: 'cpuid', the instruction is not supported
void two(void) {
  __asm__("wbinvd");                                // refuses two: 'wbinvd'
  __asm__("nop; rep movsb");                        // refuses two: 'rep movsb'
}
void sizeless(void) { __asm__("lock inc %0" : "+m"(x)); }           // refuses sizeless: add the suffix
void locked_move(void) { __asm__("lock movq $1, %0" : "=m"(x)); }   // refuses locked_move: cannot be locked
void locked_register(long a) { __asm__("lock incq %0" : "+r"(a)); } // refuses locked_register: "+m"
void lone_prefix(void) { __asm__("lock"); }         // refuses lone_prefix: prefix has no instruction
void input(long a) { __asm__("incq %0" : : "r"(a)); }               // refuses input: takes to be unchanged
void implicit(long a) { __asm__("lock cmpxchgq %1, %0" : "+m"(x) : "r"(a), "a"(0L)); } // refuses implicit: "+a"
void early(long a, long b) { __asm__("movq %1, %0; addq %2, %0" : "=r"(x) : "r"(a), "r"(b)); } // refuses early: "=&r"
void early_in_loop(long a) { __asm__("1: cmpq $0, %1; movq $1, %0; jz 1b" : "=r"(x) : "r"(a)); } // refuses early_in_loop: "=&r"
void stack(void) { __asm__("lock addl $1, (%rsp)"); }               // refuses stack: the stack is not modelled
void pointer(void) { __asm__("movq %%rsp, %0" : "=r"(x)); }         // refuses pointer: %rsp is not modelled
void symbol(void) { __asm__("incq x(%rip)"); }      // refuses symbol: pass
void segment(void) { __asm__("movq %%fs:0, %0" : "=r"(x)); }        // refuses segment: not understood
void away(void) { __asm__("jmp 1b"); }              // refuses away: label of the same statement
void parity(void) { __asm__("1: jp 1b"); }          // refuses parity: the jump is not supported
void section(void) { __asm__(".pushsection .text"); }               // refuses section: not supported
void transaction(void) { __asm__(".byte 0x0f,0x01,0xd5"); }         // refuses transaction: hardware transactions
void vector(long a) { __asm__("" : "+x"(a)); }      // refuses vector: the constraint
void operands(void) { __asm__("movq %0" : "=r"(x)); }               // refuses operands: does not take these operands
void with_goto(void) { __asm__ goto("jmp %l0" : : : : out); out:; } // refuses with_goto: this kind of jump

void early_constant(long a) { __asm__("movq %1, %0; addq %2, %0" : "=r"(x) : "r"(a), "r"(1L)); } // refuses early_constant: "=&r"
void immediate(long a) { __asm__("movq %1, %0; addq %2, %0" : "=r"(x) : "r"(a), "ir"(1L)); }
void early_named(long a) { __asm__("movq $1, %0; addq %%rcx, %0" : "=r"(x) : "c"(a)); } // refuses early_named: "=&r"
void early_copy(long a) { long b = a; __asm__("incq %0; addq %1, %0" : "+r"(b) : "r"(a)); } // refuses early_copy: "+&r"
void marked_copy(long a) { long b = a; __asm__("incq %0; addq %1, %0" : "+&r"(b) : "r"(a)); }
void no_copy(long a, long b) { __asm__("incq %0; addq %1, %0" : "+r"(b) : "r"(a)); }
static void set_bit(int bit) { __asm__("btsl %1, %0" : "+m"(x) : "ir"(bit)); }  // refuses far_bit: may become an immediate
void far_bit(void) { set_bit(33); }
void near_bit(void) { set_bit(31); }
void far_bit_in_register(void) { int bit = 33; __asm__("btsl %1, %0" : "+m"(x) : "Ir"(bit)); }
