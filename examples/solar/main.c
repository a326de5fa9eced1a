// Advances the planets of planets.csv by a million days, with a stepper that bchcalc wrote for them.
// It reads their start as the last line of `bchcalc run … --steps 0`, whose columns are t, then z.
#include <stdio.h>

void step(double *z, double h, long n);

enum { planets = 5, size = 6 * planets + 1 }; // the positions, the momenta and s

int main(void) {
    double t, z[size];
    int read = scanf("%lf", &t);
    for (int i = 0; i < size; i++) read += scanf(",%lf", &z[i]);
    if (read != size + 1) {
        fprintf(stderr, "expected t and %d numbers, with commas between them\n", size);
        return 1;
    }
    step(z, 400, 2500);
    printf("Jupiter is at (%.5f, %.5f, %.5f) from the Sun\n", z[0], z[1], z[2]);
    return 0;
}
