// A hand-written Strang step on N bodies in space that also follows s, and keeps its last force.
// It prints the nanoseconds of one step. With -DEXPORT=FILE it times the step of that file instead.
#include <math.h>
#include <stdio.h>
#include <time.h>

#ifdef EXPORT
#include EXPORT
#else
static const double mass[6] = {1, 0.3, 0.2, 0.1, 0.05, 0.02};

static double forces(const double *x, double *force) {
    double energy = 0;
    for (int k = 0; k < 3 * N; k++) force[k] = N == 1 ? -x[k] : 0;
    if (N == 1) { // Kepler's problem
        double square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2], inverse = 1 / sqrt(square);
        for (int k = 0; k < 3; k++) force[k] *= inverse / square;
        return -inverse;
    }
    for (int i = 0; i < N; i++)
        for (int j = i + 1; j < N; j++) {
            double d[3], square = 0;
            for (int k = 0; k < 3; k++) d[k] = x[3 * i + k] - x[3 * j + k], square += d[k] * d[k];
            double pair = mass[i] * mass[j] / sqrt(square), pull = pair / square;
            energy -= pair;
            for (int k = 0; k < 3; k++) force[3 * i + k] -= pull * d[k], force[3 * j + k] += pull * d[k];
        }
    return energy;
}

void step(double *z, double h, long n) {
    double *x = z, *p = z + 3 * N, s = z[6 * N], force[3 * N], energy = forces(x, force);
    for (; n > 0; n--) {
        for (int k = 0; k < 3 * N; k++) p[k] += h / 2 * force[k];
        s -= h / 2 * energy;
        for (int k = 0; k < 3 * N; k++) {
            double velocity = p[k] * (1 / mass[k / 3]);
            x[k] += h * velocity, s += h / 2 * p[k] * velocity;
        }
        energy = forces(x, force);
        for (int k = 0; k < 3 * N; k++) p[k] += h / 2 * force[k];
        s -= h / 2 * energy;
    }
    z[6 * N] = s;
}
#endif

int main(void) {
    const long steps = 1000000;
    double z[6 * N + 1] = {0}, best = 1e9;
    for (int k = 0; k < 3 * N; k++) z[k] = 4 * (k / 3 + 1) * cos(k * k), z[3 * N + k] = 0.01 * sin(k);
    for (int round = 0; round < 5; round++) {
        clock_t start = clock();
        step(z, 1e-7, steps);
        best = fmin(best, 1e9 * (clock() - start) / CLOCKS_PER_SEC / steps);
    }
    printf("%g\n", best + 0 * z[6 * N]);
}
