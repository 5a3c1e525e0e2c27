/* knl/collatz.k */
#include <stdio.h>
int main(void) {
  long long total = 0, longest = 0;
  for (long long start = 1; start < LIMIT; start++) {
    long long steps = 0;
    for (long long n = start; n != 1; steps++) n = n & 1 ? 3 * n + 1 : n / 2;
    total += steps;
    if (steps > longest) longest = steps;
  }
  printf("%lld\n%lld\n", total, longest);
}
