// The loops of algebra in NEON.

#include "textflag.h"
#include "neon_arm64.h"

// DISPATCH jumps to the label for the Op in R0.
#define DISPATCH \
	CMP $1, R0;   \
	BLO maxPlus;  \
	BEQ minPlus;  \
	CMP $3, R0;   \
	BLO maxTimes; \
	BEQ minTimes; \
	CMP $4, R0;   \
	BEQ maxMin;   \
	B   minMax

// STEP does sum ⊕= a ⊗ b. It uses V30 and V31.
#define STEP(BETTER, TIMES, sum, a, b) \
	TIMES(30, a, b); \
	KEEP(BETTER, sum, 30)

// The tile is six rows of four registers, V0 to V23. The rows of C start at R1,
// R2 bytes apart, and those of A at R3, R4 apart. V24 to V27 hold a row of B.

#define TILE_ROW(BETTER, TIMES, first) \
	VLD1R (R7), [V28.D2];                 \
	ADD   R4, R7;                         \
	STEP(BETTER, TIMES, first, 28, 24);   \
	STEP(BETTER, TIMES, first+1, 28, 25); \
	STEP(BETTER, TIMES, first+2, 28, 26); \
	STEP(BETTER, TIMES, first+3, 28, 27)

// TILE_LOOP takes the R6 entries of B from R5 on.
#define TILE_LOOP(BETTER, TIMES, loop) \
loop:                                                \
	VLD1.P 64(R5), [V24.D2, V25.D2, V26.D2, V27.D2]; \
	MOVD   R3, R7;                                   \
	TILE_ROW(BETTER, TIMES, 0);                      \
	TILE_ROW(BETTER, TIMES, 4);                      \
	TILE_ROW(BETTER, TIMES, 8);                      \
	TILE_ROW(BETTER, TIMES, 12);                     \
	TILE_ROW(BETTER, TIMES, 16);                     \
	TILE_ROW(BETTER, TIMES, 20);                     \
	ADD    $8, R3;                                   \
	SUBS   $8, R6;                                   \
	BGT    loop;                                     \
	B      done

// func tileNEON(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
TEXT ·tileNEON(SB), NOSPLIT, $0-56
	MOVBU  op+0(FP), R0
	MOVD   c+8(FP), R1
	MOVD   cStride+16(FP), R2
	MOVD   a+24(FP), R3
	MOVD   aStride+32(FP), R4
	MOVD   b+40(FP), R5
	MOVD   bLen+48(FP), R6
	LSL    $3, R2
	LSL    $3, R4
	MOVD   R1, R7
	VLD1.P (R7)(R2), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P (R7)(R2), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1.P (R7)(R2), [V8.D2, V9.D2, V10.D2, V11.D2]
	VLD1.P (R7)(R2), [V12.D2, V13.D2, V14.D2, V15.D2]
	VLD1.P (R7)(R2), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1   (R7), [V20.D2, V21.D2, V22.D2, V23.D2]
	DISPATCH
	TILE_LOOP(GREATER, FADD, maxPlus)
	TILE_LOOP(LESS, FADD, minPlus)
	TILE_LOOP(GREATER, FMUL, maxTimes)
	TILE_LOOP(LESS, FMUL, minTimes)
	TILE_LOOP(GREATER, LEAST, maxMin)
	TILE_LOOP(LESS, GREATEST, minMax)

done:
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], (R1)(R2)
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], (R1)(R2)
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], (R1)(R2)
	VST1.P [V12.D2, V13.D2, V14.D2, V15.D2], (R1)(R2)
	VST1.P [V16.D2, V17.D2, V18.D2, V19.D2], (R1)(R2)
	VST1   [V20.D2, V21.D2, V22.D2, V23.D2], (R1)
	RET

// The loops over vectors keep their index in R4, and the index of the last full
// stride in R3. NEXT ends the loop or moves on by a stride, but no further than
// R3: a ragged end is covered by going over some entries a second time.
#define NEXT(stride, loop, end) \
	CMP  R3, R4;         \
	BEQ  end;            \
	ADD  $(stride), R4;  \
	CMP  R3, R4;         \
	CSEL LT, R4, R3, R4; \
	B    loop

// LOCATE points R5 and R6 at the current entries of the vectors at R1 and R2.
#define LOCATE \
	ADD R4<<3, R1, R5; \
	ADD R4<<3, R2, R6

#define AXPY_LOOP(BETTER, TIMES, loop) \
loop:                             \
	LOCATE;                       \
	VLD1 (R5), [V1.D2];           \
	VLD1 (R6), [V2.D2];           \
	STEP(BETTER, TIMES, 1, 0, 2); \
	VST1 [V1.D2], (R5);           \
	NEXT(2, loop, done)

// func axpyNEON(op Op, y *float64, a float64, x *float64, n int)
TEXT ·axpyNEON(SB), NOSPLIT, $0-40
	MOVBU op+0(FP), R0
	MOVD  y+8(FP), R1
	BROADCAST(a+16(FP), V0)
	MOVD  x+24(FP), R2
	MOVD  n+32(FP), R3
	SUB   $2, R3
	MOVD  ZR, R4
	DISPATCH
	AXPY_LOOP(GREATER, FADD, maxPlus)
	AXPY_LOOP(LESS, FADD, minPlus)
	AXPY_LOOP(GREATER, FMUL, maxTimes)
	AXPY_LOOP(LESS, FMUL, minTimes)
	AXPY_LOOP(GREATER, LEAST, maxMin)
	AXPY_LOOP(LESS, GREATEST, minMax)

done:
	RET

// DOT_LOOP sums into V0 and V1, and then into the first lane of V0.
#define DOT_LOOP(BETTER, TIMES, loop, gather) \
loop:                             \
	LOCATE;                       \
	VLD1 (R5), [V2.D2, V3.D2];    \
	VLD1 (R6), [V4.D2, V5.D2];    \
	STEP(BETTER, TIMES, 0, 2, 4); \
	STEP(BETTER, TIMES, 1, 3, 5); \
	NEXT(4, loop, gather);        \
gather:                           \
	KEEP(BETTER, 0, 1);           \
	VDUP V0.D[1], V1.D2;          \
	KEEP(BETTER, 0, 1);           \
	B    done

// func dotNEON(op Op, zero float64, x, y *float64, n int) float64
TEXT ·dotNEON(SB), NOSPLIT, $0-48
	MOVBU op+0(FP), R0
	BROADCAST(zero+8(FP), V0)
	MOVD  x+16(FP), R1
	MOVD  y+24(FP), R2
	MOVD  n+32(FP), R3
	VMOV  V0.B16, V1.B16
	SUB   $4, R3
	MOVD  ZR, R4
	DISPATCH
	DOT_LOOP(GREATER, FADD, maxPlus, gather0)
	DOT_LOOP(LESS, FADD, minPlus, gather1)
	DOT_LOOP(GREATER, FMUL, maxTimes, gather2)
	DOT_LOOP(LESS, FMUL, minTimes, gather3)
	DOT_LOOP(GREATER, LEAST, maxMin, gather4)
	DOT_LOOP(LESS, GREATEST, minMax, gather5)

done:
	FMOVD F0, ret+40(FP)
	RET

// SEARCH ends the body of a loop: it leaves in R4 the index of the first lane of
// V1 on which the branch FOUND is taken, or the length if no stride has one.
#define SEARCH(FOUND) \
	VMOV  V1.D[0], R7;   \
	VMOV  V1.D[1], R8;   \
	FOUND R7, first;     \
	FOUND R8, second;    \
	NEXT(2, loop, none); \
none:                    \
	ADD   $1, R4;        \
second:                  \
	ADD   $1, R4;        \
first:

// func firstGainNEON(y *float64, a float64, x *float64, n int) int
TEXT ·firstGainNEON(SB), NOSPLIT, $0-40
	MOVD y+0(FP), R1
	BROADCAST(a+8(FP), V0)
	MOVD x+16(FP), R2
	MOVD n+24(FP), R3
	SUB  $2, R3
	MOVD ZR, R4

loop:
	LOCATE
	VLD1 (R5), [V1.D2]
	VLD1 (R6), [V2.D2]
	FADD(2, 0, 2)
	GREATER(1, 2, 1)
	SEARCH(CBNZ)
	MOVD R4, ret+32(FP)
	RET

// func firstBelowNEON(least float64, x *float64, n int) int
TEXT ·firstBelowNEON(SB), NOSPLIT, $0-32
	BROADCAST(least+0(FP), V0)
	MOVD x+8(FP), R1
	MOVD n+16(FP), R3
	SUB  $2, R3
	MOVD ZR, R4

loop:
	ADD  R4<<3, R1, R5
	VLD1 (R5), [V1.D2]
	AT_LEAST(1, 1, 0)
	SEARCH(CBZ)
	MOVD R4, ret+24(FP)
	RET
