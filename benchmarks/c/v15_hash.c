/* v15_hash.b4 */
#include <stdio.h>
int main(void) {
  unsigned h = 1, x = 12345;
  for (unsigned i = 0; i < LIMIT; i++) {
    x = x * 1664525 + 1013904223;
    h = (h ^ x >> 13) * 31;
  }
  printf("%u\n", h);
}
