// Preloaded, it steps one process's wall clock by $CLOCK_STEP seconds once $CLOCK_FLAG exists.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static long step(void) { return access(getenv("CLOCK_FLAG"), F_OK) ? 0 : atol(getenv("CLOCK_STEP")); }

int clock_gettime(clockid_t clock, struct timespec *time) {
  int result = syscall(SYS_clock_gettime, clock, time);
  if (clock == CLOCK_REALTIME) time->tv_sec += step();
  return result;
}

// A deadline on the stepped clock, as the kernel's clock has it. One that lies half a step or more
// away from the stepped time is on another clock.
static struct timespec unstepped(const struct timespec *deadline) {
  struct timespec result = *deadline;
  if (labs(result.tv_sec - time(NULL) - step()) < labs(step()) / 2) result.tv_sec -= step();
  return result;
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct timespec *deadline) {
  struct timespec until = unstepped(deadline);
  __typeof__(pthread_cond_timedwait) *real = dlsym(RTLD_NEXT, "pthread_cond_timedwait");
  return real(condition, mutex, &until);
}

int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *deadline) {
  struct timespec until = unstepped(deadline);
  __typeof__(pthread_mutex_timedlock) *real = dlsym(RTLD_NEXT, "pthread_mutex_timedlock");
  return real(mutex, &until);
}

int sem_timedwait(sem_t *semaphore, const struct timespec *deadline) {
  struct timespec until = unstepped(deadline);
  __typeof__(sem_timedwait) *real = dlsym(RTLD_NEXT, "sem_timedwait");
  return real(semaphore, &until);
}
