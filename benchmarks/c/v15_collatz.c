/* b4/v15_collatz.b4 */
#include <stdio.h>
int main(void) {
  unsigned best = 0, best_start = 0, hash = 0;
  for (int round = 0; round < ROUNDS; round++)
    for (unsigned start = 100001; start < LIMIT; start++) {
      unsigned steps = 0;
      for (unsigned n = start; n != 1; steps++) n = n & 1 ? 3 * n + 1 : n >> 1;
      if (steps > best) best = steps, best_start = start;
      hash = hash * 31 + steps;
    }
  printf("%u\n%u\n%u\n", best_start, best, hash % 1000003);
}
