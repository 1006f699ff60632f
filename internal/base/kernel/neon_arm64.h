// Go's assembler lacks most of NEON's floating-point instructions, so they are
// encoded here, each for two float64 lanes. The operands are the numbers of
// vector registers, with the result first: FSUB(1, 2, 3) is V1 = V2 - V3.

#define ENCODE(opcode, d, n, m) WORD $((opcode) | (m)<<16 | (n)<<5 | (d))

#define FADD(d, n, m) ENCODE(0x4E60D400, d, n, m)
#define FSUB(d, n, m) ENCODE(0x4EE0D400, d, n, m)
#define FMUL(d, n, m) ENCODE(0x6E60DC00, d, n, m)
#define FDIV(d, n, m) ENCODE(0x6E60FC00, d, n, m)
#define FABD(d, n, m) ENCODE(0x6EE0D400, d, n, m) // |n - m|
#define FMAX(d, n, m) ENCODE(0x4E60F400, d, n, m) // NaN if either is, like Go's max
#define FSQRT(d, n)   ENCODE(0x6EE1F800, d, n, 0)

// A comparison sets every bit of the lanes in which it holds. None holds for NaN.
#define EQUAL(d, n, m)    ENCODE(0x4E60E400, d, n, m) // FCMEQ
#define AT_LEAST(d, n, m) ENCODE(0x6E60E400, d, n, m) // FCMGE
#define GREATER(d, n, m)  ENCODE(0x6EE0E400, d, n, m) // FCMGT
#define LESS(d, n, m)     GREATER(d, m, n)

// INSERT copies n to d where the mask is set.
#define INSERT(d, n, mask) ENCODE(0x6EA01C00, d, n, mask) // BIT

// SELECT turns the mask d into n where it is set, and into m elsewhere.
#define SELECT(d, n, m) ENCODE(0x6E601C00, d, n, m) // BSL

// LEAST and GREATEST give m in a tie, as the plain loops do. d must be a third register.
#define LEAST(d, n, m)    LESS(d, n, m); SELECT(d, n, m)
#define GREATEST(d, n, m) GREATER(d, n, m); SELECT(d, n, m)

// KEEP replaces best by x where x is BETTER, which is GREATER or LESS. It uses V31.
// ARM's own maxima will not do: FMAX spreads a NaN, FMAXNM spreads a signalling
// one, and both put +0 above −0 where the plain loops see a tie.
#define KEEP(BETTER, best, x) \
	BETTER(31, x, best); \
	INSERT(best, x, 31)

// BROADCAST fills a register with an argument, by way of R10.
#define BROADCAST(argument, v) \
	MOVD argument, R10; \
	VDUP R10, v.D2
