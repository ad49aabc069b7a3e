/* The locks of Concurrency Kit, as they are installed. Each guards `a` and `b`. */
// clang-format off
#include <assert.h>
#include <ck_pflock.h>
#include <ck_rwlock.h>
#include <ck_sequence.h>
#include <ck_spinlock.h>
#include <ck_swlock.h>
#include <ck_tflock.h>
#include <handoff.h>

static long a, b;
static void update(void) { assert(a == b); a++; b++; }
static void inspect(void) { assert(a == b); }

#define PLAIN(NAME, INITIALISER)                                                                   \
  static ck_spinlock_##NAME##_t NAME##_lock = INITIALISER;                                         \
  void NAME(void) { ck_spinlock_##NAME##_lock(&NAME##_lock); update(); ck_spinlock_##NAME##_unlock(&NAME##_lock); }
PLAIN(fas, CK_SPINLOCK_FAS_INITIALIZER)
PLAIN(cas, CK_SPINLOCK_CAS_INITIALIZER)
PLAIN(dec, CK_SPINLOCK_DEC_INITIALIZER)

static ck_spinlock_mcs_t mcs_lock = CK_SPINLOCK_MCS_INITIALIZER;
void mcs(void) {
  ck_spinlock_mcs_context_t me;
  ck_spinlock_mcs_lock(&mcs_lock, &me); update(); ck_spinlock_mcs_unlock(&mcs_lock, &me);
}

static ck_rwlock_t rw = CK_RWLOCK_INITIALIZER;
void rw_write(void) { ck_rwlock_write_lock(&rw); update(); ck_rwlock_write_unlock(&rw); }
void rw_read(void) { ck_rwlock_read_lock(&rw); inspect(); ck_rwlock_read_unlock(&rw); }
void rw_write_as_reader(void) { ck_rwlock_read_lock(&rw); update(); ck_rwlock_read_unlock(&rw); }

static ck_rwlock_recursive_t nesting = CK_RWLOCK_RECURSIVE_INITIALIZER;
void rw_nested(void) {
  ck_rwlock_recursive_write_lock(&nesting, handoff_tid());
  ck_rwlock_recursive_write_lock(&nesting, handoff_tid());
  ck_rwlock_recursive_write_unlock(&nesting);
  update();
  ck_rwlock_recursive_write_unlock(&nesting);
}

static ck_pflock_t pf = CK_PFLOCK_INITIALIZER;
void pf_write(void) { ck_pflock_write_lock(&pf); update(); ck_pflock_write_unlock(&pf); }
void pf_read(void) { ck_pflock_read_lock(&pf); inspect(); ck_pflock_read_unlock(&pf); }

static ck_tflock_ticket_t tf = CK_TFLOCK_TICKET_INITIALIZER;
void tf_write(void) { ck_tflock_ticket_write_lock(&tf); update(); ck_tflock_ticket_write_unlock(&tf); }
void tf_read(void) { ck_tflock_ticket_read_lock(&tf); inspect(); ck_tflock_ticket_read_unlock(&tf); }

static ck_swlock_t sw = CK_SWLOCK_INITIALIZER;
void sw_write(void) { assume(handoff_tid() == 1); ck_swlock_write_lock(&sw); update(); ck_swlock_write_unlock(&sw); }
void sw_read(void) { ck_swlock_read_lock(&sw); inspect(); ck_swlock_read_unlock(&sw); }

static ck_sequence_t sequence = CK_SEQUENCE_INITIALIZER;
void sequence_write(void) { assume(handoff_tid() == 1); ck_sequence_write_begin(&sequence); update(); ck_sequence_write_end(&sequence); }
void sequence_read(void) {
  unsigned version;
  long difference;
  CK_SEQUENCE_READ(&sequence, &version) difference = a - b;
  assert(difference == 0);
}
