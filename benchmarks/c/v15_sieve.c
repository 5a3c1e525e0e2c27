/* v15_sieve.b4 */
#include <stdio.h>
unsigned short comp[8192];
unsigned short run(void) {
  unsigned short count = 0;
  for (unsigned short k = 0; k < 8000; k++) comp[k] = 0;
  for (unsigned short i = 2; i < 8000; i++)
    if (!comp[i]) {
      count++;
      for (unsigned short j = i + i; j < 8000; j += i) comp[j] = 1;
    }
  return count;
}
int main(void) {
  unsigned short total = 0;
  for (int r = 0; r < LIMIT; r++) total += run();
  printf("%u\n", total);
}
