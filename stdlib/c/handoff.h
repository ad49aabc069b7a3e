/* What an adapter can ask of Handoff, which finds this header without any option. */
#ifndef HANDOFF_H
#define HANDOFF_H

#ifdef __cplusplus
extern "C" {
#endif

/* The number of the calling thread, from 1; 0 in init. It is `tid` in the model. */
int handoff_tid(void);

/* Discards the executions in which the condition is zero. */
void handoff_assume(int condition);

/* Any value. Each call chooses again. */
long handoff_nondet(void);

/* The words of the modelling language. Define HANDOFF_NO_MACROS if the library has a use for them.
 */
#ifndef HANDOFF_NO_MACROS
#define assume(condition) handoff_assume(!!(condition))
#define nondet() handoff_nondet()
#endif

/* The spellings of SV-COMP. */
void __VERIFIER_assume(int condition);
void __VERIFIER_assert(int condition);
void __VERIFIER_error(void);
void __VERIFIER_atomic_begin(void);
void __VERIFIER_atomic_end(void);
#ifdef __cplusplus
bool __VERIFIER_nondet_bool(void);
#else
_Bool __VERIFIER_nondet_bool(void);
#endif
char __VERIFIER_nondet_char(void);
unsigned char __VERIFIER_nondet_uchar(void);
short __VERIFIER_nondet_short(void);
unsigned short __VERIFIER_nondet_ushort(void);
int __VERIFIER_nondet_int(void);
unsigned __VERIFIER_nondet_uint(void);
unsigned __VERIFIER_nondet_unsigned(void);
long __VERIFIER_nondet_long(void);
unsigned long __VERIFIER_nondet_ulong(void);
long long __VERIFIER_nondet_longlong(void);
unsigned long long __VERIFIER_nondet_ulonglong(void);
__SIZE_TYPE__ __VERIFIER_nondet_size_t(void);
void* __VERIFIER_nondet_pointer(void);

/* Hints about loops for GenMC and Dartagnan, which Handoff does not need. */
void __VERIFIER_loop_begin(void);
void __VERIFIER_loop_bound(int bound);
void __VERIFIER_spin_start(void);
void __VERIFIER_spin_end(int has_ended);

#ifdef __cplusplus
}
#endif

#endif
