/* pongo/b1_shift_register.pgo */
#include <stdio.h>
int main(void) {
  short state = 0x1d2b, hash = 0, ones = 0;
  for (int outer = 0; outer < LIMIT; outer++)
    for (short inner = 0; inner < 10000; inner++) {
      int feedback = (state >> 15 ^ state >> 13 ^ state >> 12 ^ state >> 10) & 1;
      state = state * 2 | feedback;
      hash = hash * 31 + ((state & 0x0ff0) | inner % 13) - state / 5;
      ones += feedback;
    }
  printf("%d\n%d\n", hash, ones);
}
