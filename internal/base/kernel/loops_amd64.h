// The vector loops, written once for every register width. The including file
// defines:
//
//	TILE, AXPY, DOT, …   the names of the functions
//	V0 … V15             the vector registers
//	LANES, BYTES         the numbers and the bytes in one register
//	COMPARE(test, x, y)  sets a bit of AX for each lane that passes the test,
//	                     and may overwrite x
//	TILE_BYTES           the bytes in a row of the tile
//	EACH_ROW(DO, …)      applies START_C, UPDATE_C or MERGE_C to each row of the
//	                     tile, with its places in C and A and its registers
//	LOAD_B               reads the row of B at DX for UPDATE_C
//
// VMAXPD and VMINPD return their first operand, in Go's order, when the two are
// equal or one is NaN. The running sum always comes first, so it survives both,
// just as in the plain loops.

// DISPATCH jumps to the label for the Op in AX.
#define DISPATCH \
	CMPB AX, $1;  \
	JB   maxPlus; \
	JE   minPlus; \
	CMPB AX, $3;  \
	JB   maxTimes; \
	JE   minTimes; \
	CMPB AX, $4;  \
	JE   maxMin;  \
	JMP  minMax

// STEP does sum ⊕= a ⊗ b.
#define STEP(ADD, MUL, sum, a, b) \
	MUL a, b, V15; \
	ADD sum, V15, sum

// START readies the sum for a register's worth of C, and MERGE does C ⊕= sum.
#define START(c, sum) \
	PREFETCHT0 c; \
	VMOVAPD    V15, sum

#define MERGE(ADD, c, sum) \
	ADD     c, sum, sum; \
	VMOVUPD sum, c

// The tile has six rows. Rows 0 to 2 of C start at DI and rows 3 to 5 at R10, R8
// bytes apart; those of A at SI and R11, R9 apart.

// TILE_LOOP takes the rows of B from DX up to CX.
#define TILE_LOOP(UPDATE, ADD, MUL, loop) \
	PCALIGN $32;                  \
loop:                             \
	LOAD_B;                       \
	EACH_ROW(UPDATE, ADD, MUL);   \
	ADDQ $8, SI;                  \
	ADDQ $8, R11;                 \
	ADDQ $TILE_BYTES, DX;         \
	CMPQ DX, CX;                  \
	JB   loop;                    \
	EACH_ROW(MERGE_C, ADD, MUL);  \
	JMP  done

// zeros holds the zero of each Op.
DATA zeros<>+0(SB)/8, $0xFFF0000000000000
DATA zeros<>+8(SB)/8, $0x7FF0000000000000
DATA zeros<>+16(SB)/8, $0
DATA zeros<>+24(SB)/8, $0x7FF0000000000000
DATA zeros<>+32(SB)/8, $0xFFF0000000000000
DATA zeros<>+40(SB)/8, $0x7FF0000000000000
GLOBL zeros<>(SB), RODATA|NOPTR, $48

// TILE_START reads the arguments. The sums start at zero and meet C only at the
// end, by when its rows will have reached the cache.
#define TILE_START \
	MOVBLZX      op+0(FP), AX;       \
	MOVQ         c+8(FP), DI;        \
	MOVQ         cStride+16(FP), R8; \
	MOVQ         a+24(FP), SI;       \
	MOVQ         aStride+32(FP), R9; \
	MOVQ         b+40(FP), DX;       \
	MOVQ         bLen+48(FP), CX;    \
	LEAQ         (DX)(CX*8), CX;     \
	SHLQ         $3, R8;             \
	SHLQ         $3, R9;             \
	LEAQ         (R8)(R8*2), R10;    \
	LEAQ         (R9)(R9*2), R11;    \
	ADDQ         DI, R10;            \
	ADDQ         SI, R11;            \
	LEAQ         zeros<>(SB), BX;    \
	VBROADCASTSD (BX)(AX*8), V15;    \
	EACH_ROW(START_C, _, _)

// func(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
TEXT TILE(SB), NOSPLIT, $0-56
	TILE_START
	DISPATCH
	TILE_LOOP(UPDATE_C, VMAXPD, VADDPD, maxPlus)
	TILE_LOOP(UPDATE_C, VMINPD, VADDPD, minPlus)
	TILE_LOOP(UPDATE_C, VMAXPD, VMULPD, maxTimes)
	TILE_LOOP(UPDATE_C, VMINPD, VMULPD, minTimes)
	TILE_LOOP(UPDATE_C, VMAXPD, VMINPD, maxMin)
	TILE_LOOP(UPDATE_C, VMINPD, VMAXPD, minMax)

done:
	VZEROUPPER
	RET

// The loops over vectors keep their index in BX, and the index of the last full
// stride in CX. NEXT ends the loop or moves on by a stride, but no further than
// CX: a ragged end is covered by going over some entries a second time.
#define NEXT(stride, loop, end) \
	CMPQ    BX, CX;        \
	JE      end;           \
	ADDQ    $(stride), BX; \
	CMPQ    BX, CX;        \
	JLE     loop;          \
	MOVQ    CX, BX;        \
	JMP     loop

#define AXPY_LOOP(ADD, MUL, loop) \
loop:                                   \
	VMOVUPD (DI)(BX*8), V1;             \
	STEP(ADD, MUL, V1, (SI)(BX*8), V0); \
	VMOVUPD V1, (DI)(BX*8);             \
	NEXT(LANES, loop, done)

// func(op Op, y *float64, a float64, x *float64, n int), for n ≥ LANES
TEXT AXPY(SB), NOSPLIT, $0-40
	MOVBLZX      op+0(FP), AX
	MOVQ         y+8(FP), DI
	VBROADCASTSD a+16(FP), V0
	MOVQ         x+24(FP), SI
	MOVQ         n+32(FP), CX
	SUBQ         $LANES, CX
	XORL         BX, BX
	DISPATCH
	AXPY_LOOP(VMAXPD, VADDPD, maxPlus)
	AXPY_LOOP(VMINPD, VADDPD, minPlus)
	AXPY_LOOP(VMAXPD, VMULPD, maxTimes)
	AXPY_LOOP(VMINPD, VMULPD, minTimes)
	AXPY_LOOP(VMAXPD, VMINPD, maxMin)
	AXPY_LOOP(VMINPD, VMAXPD, minMax)

done:
	VZEROUPPER
	RET

// DOT_LOOP sums into V0 and V1, and then across their lanes by way of the stack.
#define DOT_LOOP(ADD, MUL, ADD_ONE, loop, gather, lane) \
loop:                                        \
	VMOVUPD (SI)(BX*8), V2;                  \
	VMOVUPD BYTES(SI)(BX*8), V3;             \
	STEP(ADD, MUL, V0, (DI)(BX*8), V2);      \
	STEP(ADD, MUL, V1, BYTES(DI)(BX*8), V3); \
	NEXT(2*LANES, loop, gather);             \
gather:                                      \
	ADD     V0, V1, V0;                      \
	VMOVUPD V0, (SP);                        \
	MOVQ    $(LANES-1), BX;                  \
lane:                                        \
	ADD_ONE (SP)(BX*8), X0, X0;              \
	DECQ    BX;                              \
	JNE     lane;                            \
	JMP     done

// func(op Op, zero float64, x, y *float64, n int) float64, for n ≥ 2·LANES
TEXT DOT(SB), NOSPLIT, $64-48
	MOVBLZX      op+0(FP), AX
	VBROADCASTSD zero+8(FP), V0
	MOVQ         x+16(FP), SI
	MOVQ         y+24(FP), DI
	MOVQ         n+32(FP), CX
	VMOVUPD      V0, V1
	SUBQ         $(2*LANES), CX
	XORL         BX, BX
	DISPATCH
	DOT_LOOP(VMAXPD, VADDPD, VMAXSD, maxPlus, gather0, lane0)
	DOT_LOOP(VMINPD, VADDPD, VMINSD, minPlus, gather1, lane1)
	DOT_LOOP(VMAXPD, VMULPD, VMAXSD, maxTimes, gather2, lane2)
	DOT_LOOP(VMINPD, VMULPD, VMINSD, minTimes, gather3, lane3)
	DOT_LOOP(VMAXPD, VMINPD, VMAXSD, maxMin, gather4, lane4)
	DOT_LOOP(VMINPD, VMAXPD, VMINSD, minMax, gather5, lane5)

done:
	VMOVSD X0, ret+40(FP)
	VZEROUPPER
	RET

#define GREATER      $0x1E // false for NaN
#define NOT_AT_LEAST $0x19 // true for NaN

// SEARCH ends the body of a loop: it returns in result the index of the first
// lane that COMPARE has marked, or the length if no stride has one.
#define SEARCH(result) \
	TESTL AX, AX;            \
	JNE   found;             \
	NEXT(LANES, loop, none); \
none:                        \
	MOVL  $(1<<LANES), AX;   \
found:                       \
	BSFL  AX, AX;            \
	ADDQ  AX, BX;            \
	MOVQ  BX, result;        \
	VZEROUPPER;              \
	RET

// func(y *float64, a float64, x *float64, n int) int, for n ≥ LANES
TEXT FIRST_GAIN(SB), NOSPLIT, $0-40
	MOVQ         y+0(FP), DI
	VBROADCASTSD a+8(FP), V0
	MOVQ         x+16(FP), SI
	MOVQ         n+24(FP), CX
	SUBQ         $LANES, CX
	XORL         BX, BX
	PCALIGN      $32

loop:
	VADDPD (SI)(BX*8), V0, V1
	COMPARE(GREATER, V1, (DI)(BX*8))
	SEARCH(ret+32(FP))

// func(least float64, x *float64, n int) int, for n ≥ LANES
TEXT FIRST_BELOW(SB), NOSPLIT, $0-32
	VBROADCASTSD least+0(FP), V0
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	SUBQ         $LANES, CX
	XORL         BX, BX
	PCALIGN      $32

loop:
	VMOVUPD (SI)(BX*8), V1
	COMPARE(NOT_AT_LEAST, V1, V0)
	SEARCH(ret+24(FP))
