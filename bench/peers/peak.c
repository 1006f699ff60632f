/* Prints the add-and-max pairs a second that one core sustains from registers, which no max-plus product can exceed. */
#include <stdio.h>
#include <time.h>

#define PAIR(R, sum, best) "vaddpd %%" R "0,%%" R "1,%%" R #sum "\n vmaxpd %%" R #best ",%%" R #sum ",%%" R #best "\n"
#define TWO(R, a, b) PAIR(R, 2, a) PAIR(R, 3, b)
#define TWELVE(R) TWO(R, 4, 5) TWO(R, 6, 7) TWO(R, 8, 9) TWO(R, 10, 11) TWO(R, 12, 13) TWO(R, 14, 15)

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec / 1e9;
}

int main(void) {
  const long rounds = 20000000;
  const int lanes = __builtin_cpu_supports("avx512f") ? 8 : 4;
  double best = 0;
  for (int run = 0; run < 7; run++) {
    __asm__ volatile("vzeroall");
    double start = now();
    if (lanes == 8)
      for (long i = 0; i < rounds; i++) __asm__ volatile(TWELVE("zmm") :);
    else
      for (long i = 0; i < rounds; i++) __asm__ volatile(TWELVE("ymm") :);
    double rate = 12.0 * lanes * rounds / (now() - start);
    if (rate > best) best = rate;
  }
  printf("%g\n", best);
}
