/* snowflake/count-primes.sn */
#include <stdio.h>
int main(void) {
  unsigned count = 1, sum = 2;
  for (int n = 3; n < LIMIT; n += 2)
    for (int d = 3;; d += 2) {
      if (d * d > n) { count++; sum += n; break; }
      if (n % d == 0) break;
    }
  printf("%d\n%d\n", count, sum);
}
