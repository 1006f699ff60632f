/* Prints the add-and-max pairs a second that one core sustains from registers. With the argument "fused" it adds by
   multiply-and-add, which some processors run beside the max. No max-plus product can exceed the greater of the two. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#define PAIR(R, sum, best) "vaddpd %%" R "0,%%" R "1,%%" R #sum "\n vmaxpd %%" R #best ",%%" R #sum ",%%" R #best "\n"
#define FUSED(R, sum, best) \
  "vmovapd %%" R "0,%%" R #sum "\n vfmadd213pd %%" R "0,%%" R "1,%%" R #sum "\n vmaxpd %%" R #best ",%%" R #sum ",%%" R #best "\n"
#define FOUR(P, R, a, b, c, d) P(R, 2, a) P(R, 3, b) P(R, 2, c) P(R, 3, d)
#define ROUNDS(P, R) \
  for (long i = 0; i < rounds; i++) __asm__ volatile(FOUR(P, R, 4, 5, 6, 7) FOUR(P, R, 8, 9, 10, 11) FOUR(P, R, 12, 13, 14, 15) :)

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  const int fused = argc > 1 && strcmp(argv[1], "fused") == 0;
  const long rounds = 20000000;
  const int lanes = __builtin_cpu_supports("avx512f") ? 8 : 4;
  double best = 0;
  for (int run = 0; run < 7; run++) {
    __asm__ volatile("vzeroall");
    double start = now();
    if (lanes == 8 && fused) ROUNDS(FUSED, "zmm");
    else if (lanes == 8) ROUNDS(PAIR, "zmm");
    else if (fused) ROUNDS(FUSED, "ymm");
    else ROUNDS(PAIR, "ymm");
    double rate = 12.0 * lanes * rounds / (now() - start);
    if (rate > best) best = rate;
  }
  printf("%g\n", best);
}
