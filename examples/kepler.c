// Ten revolutions of an eccentric orbit, by a stepper from bchcalc. docs/code.md shows how to write and link that.
#include <math.h>
#include <stdio.h>

void step(double *z, double h, long n);

int main(void) {
    const long steps = 700;
    double z[] = {0.4, 0, 0, 2, 0}; // x, p and s
    step(z, 20 * acos(-1) / steps, steps);
    printf("x = (%.7f, %.7f)\n", z[0], fabs(z[1]));
}
