/* Reads a prime and lines "kind rows columns". For each, prints FLINT's best time in nanoseconds
   and one residue of the answer, on the matrix that field.Stream(0) fills. */
#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static long now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1000000000L + t.tv_nsec;
}

static ulong next(ulong *state) {
    ulong z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

int main(void) {
    char kind[16];
    long rows, columns;
    ulong p;
    if (scanf("%lu", &p) != 1) return 1;
    while (scanf("%15s %ld %ld", kind, &rows, &columns) == 3) {
        nmod_mat_t m, basis;
        nmod_poly_t polynomial;
        ulong state = 0, answer = 0;
        long best = 1L << 60;
        nmod_mat_init(m, rows, columns, p);
        nmod_mat_init(basis, columns, columns, p);
        nmod_poly_init(polynomial, p);
        for (long i = 0; i < rows * columns; i++) nmod_mat_entry(m, i / columns, i % columns) = next(&state) % p;
        for (long begun = now(), start = begun; start - begun < 100000000; start = now()) {
            if (!strcmp(kind, "det")) {
                answer = nmod_mat_det(m);
            } else if (!strcmp(kind, "charpoly")) {
                nmod_mat_charpoly(polynomial, m);
                answer = nmod_poly_get_coeff_ui(polynomial, 0);
            } else {
                nmod_mat_nullspace(basis, m);
                answer = nmod_mat_entry(basis, 0, 0);
            }
            long took = now() - start;
            if (took < best) best = took;
        }
        printf("%ld %lu\n", best, answer);
        nmod_mat_clear(m);
        nmod_mat_clear(basis);
        nmod_poly_clear(polynomial);
    }
    return 0;
}
