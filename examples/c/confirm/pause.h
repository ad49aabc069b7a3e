/* Forces a schedule on Concurrency Kit's compiled code: a thread can be held just before its n-th
 * atomic load or two-word compare-and-swap. Include this before the data structure's header.
 *
 * Each program beside it makes the same calls twice, one after another and then overlapping. It
 * exits with 0 if the first run is right and the second shows the fault. */
#pragma once

#include <ck_pr.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>

struct held_thread {
  void (*body)(void);
  int steps_left;
  pthread_t thread;
  sem_t has_stopped, may_go_on;
};

static _Thread_local struct held_thread* this_thread;

static void before_step(void) {
  if (this_thread == NULL || --this_thread->steps_left != 0) return;
  sem_post(&this_thread->has_stopped);
  sem_wait(&this_thread->may_go_on);
}

static void* run_held(void* held) {
  this_thread = held;
  this_thread->body();
  sem_post(&this_thread->has_stopped);
  return NULL;
}

/* Runs `body` in a new thread until just before that step, counted from 1, or with 0 to its end. */
static void run_until(struct held_thread* held, void (*body)(void), int step) {
  held->body = body;
  held->steps_left = step;
  sem_init(&held->has_stopped, 0, 0);
  sem_init(&held->may_go_on, 0, 0);
  pthread_create(&held->thread, NULL, run_held, held);
  sem_wait(&held->has_stopped);
}

static void finish(struct held_thread* held) {
  sem_post(&held->may_go_on);
  pthread_join(held->thread, NULL);
}

/* `goes_wrong` is told whether to hold threads. */
static int confirm(bool (*goes_wrong)(bool), const char* fault) {
  const bool is_confirmed = !goes_wrong(false) && goes_wrong(true);
  printf("%s: %s\n", is_confirmed ? "confirmed" : "not confirmed", fault);
  return !is_confirmed;
}

#define ck_pr_md_load_ptr(...) (before_step(), ck_pr_md_load_ptr(__VA_ARGS__))
#define ck_pr_md_load_uint(...) (before_step(), ck_pr_md_load_uint(__VA_ARGS__))
#define ck_pr_cas_ptr_2(...) (before_step(), ck_pr_cas_ptr_2(__VA_ARGS__))
#define ck_pr_cas_ptr_2_value(...) (before_step(), ck_pr_cas_ptr_2_value(__VA_ARGS__))
