/* Prints the seconds that SuiteSparse:GraphBLAS takes for a dense max-plus product, in the better of its two layouts. */
#include <GraphBLAS.h>
#include <omp.h>

int main(int argc, char **argv) {
  const GrB_Index n = atol(argv[1]);
  const size_t bytes = n * n * sizeof(double);
  GrB_init(GrB_BLOCKING);
  double *entries = malloc(bytes), best = INFINITY;
  for (GrB_Index i = 0; i < n * n; i++) entries[i] = drand48();
  GrB_Matrix a, product;
  GrB_Matrix_new(&a, GrB_FP64, n, n);
  GxB_Matrix_pack_FullR(a, (void **)&entries, bytes, false, NULL);
  for (int run = 0; run < 4; run++) {
    GrB_Matrix_new(&product, GrB_FP64, n, n);
    GrB_Matrix_assign_FP64(product, NULL, NULL, -INFINITY, GrB_ALL, n, GrB_ALL, n, NULL);
    double start = omp_get_wtime();
    GrB_mxm(product, NULL, GrB_MAX_FP64, GrB_MAX_PLUS_SEMIRING_FP64, a, a, run % 2 ? GrB_DESC_T1 : NULL);
    best = fmin(best, omp_get_wtime() - start);
    GrB_Matrix_free(&product);
  }
  printf("%g\n", best);
}
