/* granite/primes.granite */
#include <stdio.h>
int main(void) {
  long long count = 0;
  for (long long n = 2; n < LIMIT; n++)
    for (long long k = 2;; k++) {
      if (k * k > n) { count++; break; }
      if (n / k * k == n) break;
    }
  printf("%lld\n", count);
}
