// The scans over points in the plane in NEON.

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// LOAD_POINTS reads two points at R0, with their x into V0 and their y into V1,
// and their weights at R1 into V2.
#define LOAD_POINTS \
	VLD2.P 32(R0), [V0.D2, V1.D2]; \
	VLD1.P 16(R1), [V2.D2]

// ACROSS combines the two lanes of v, of which f is the first.
#define ACROSS(COMBINE, v, f, result) \
	VDUP    v.D[1], V0.D2; \
	COMBINE f, F0;         \
	FMOVD   F0, result

// SIDES takes the points in V0 and V1, with their negated reaches in V3, into the two sides of a line.
#define SIDES(p, q, constant, along, against) \
	FMUL(2, p, 0);           \
	FMUL(9, q, 1);           \
	FADD(2, 2, 9);           \
	FADD(2, 2, constant);    \
	FADD(9, 3, 2);           \
	KEEP(GREATER, along, 9); \
	FSUB(9, 3, 2);           \
	KEEP(GREATER, against, 9)

// func boundsNEON(s *Screen, out *Bounds, pairs, weights, addends *float64, n int, none float64, yBits uint64)
// V4 to V8 gather the sides, and V16 to V21 hold the lines.
TEXT ·boundsNEON(SB), NOSPLIT, $0-64
	MOVD s+0(FP), R4
	MOVD out+8(FP), R5
	MOVD pairs+16(FP), R0
	MOVD weights+24(FP), R1
	MOVD addends+32(FP), R2
	MOVD n+40(FP), R3
	BROADCAST(none+48(FP), V14)
	BROADCAST(yBits+56(FP), V12)
	BROADCAST(Screen_Level(R4), V11)
	ADD  $Screen_Lines, R4
	BROADCAST(Line_P(R4), V16)
	BROADCAST(Line_Q(R4), V17)
	BROADCAST(Line_Constant(R4), V18)
	ADD  $Line__size, R4
	BROADCAST(Line_P(R4), V19)
	BROADCAST(Line_Q(R4), V20)
	BROADCAST(Line_Constant(R4), V21)
	VDUP ZR, V13.D2
	VMOV V14.B16, V4.B16
	VMOV V14.B16, V5.B16
	VMOV V14.B16, V6.B16
	VMOV V14.B16, V7.B16
	VMOV V14.B16, V8.B16

loop:
	LOAD_POINTS
	VLD1.P 16(R2), [V10.D2]
	VAND   V12.B16, V1.B16, V1.B16
	FSUB(3, 10, 11)
	FDIV(3, 3, 2)   // -reach
	EQUAL(2, 2, 13) // the lanes with the weight 0
	INSERT(3, 14, 2)
	VMOV   V14.B16, V9.B16
	INSERT(9, 10, 2)
	KEEP(GREATER, 6, 9)
	SIDES(16, 17, 18, 4, 5)
	SIDES(19, 20, 21, 7, 8)
	SUBS   $2, R3
	BGT    loop
	ACROSS(FMAXD, V4, F4, 0(R5))
	ACROSS(FMAXD, V5, F5, 8(R5))
	ACROSS(FMAXD, V6, F6, 16(R5))
	ACROSS(FMAXD, V7, F7, 24(R5))
	ACROSS(FMAXD, V8, F8, 32(R5))
	RET

// The metrics make the distances in V0 from the gaps in V0 and V1.
#define CHEBYSHEV   FMAX(0, 0, 1)
#define RECTILINEAR FADD(0, 0, 1)
#define EUCLIDEAN \
	FMUL(0, 0, 0); \
	FMUL(1, 1, 1); \
	FADD(0, 0, 1); \
	FSQRT(0, 0)

#define DISTANCES_LOOP(METRIC, loop) \
loop:                       \
	LOAD_POINTS;            \
	VLD1.P 16(R2), [V3.D2]; \
	FABD(0, 0, 8);          \
	FABD(1, 1, 9);          \
	METRIC;                 \
	FMUL(0, 2, 0);          \
	FADD(0, 0, 3);          \
	VST1.P [V0.D2], 16(R4); \
	SUBS   $2, R3;          \
	BGT    loop;            \
	RET

// func distancesNEON(metric Metric, x, y float64, pairs, weights, addends, out *float64, n int)
TEXT ·distancesNEON(SB), NOSPLIT, $0-64
	MOVBU metric+0(FP), R5
	BROADCAST(x+8(FP), V8)
	BROADCAST(y+16(FP), V9)
	MOVD  pairs+24(FP), R0
	MOVD  weights+32(FP), R1
	MOVD  addends+40(FP), R2
	MOVD  out+48(FP), R4
	MOVD  n+56(FP), R3
	CMP   $1, R5
	BEQ   rectilinear
	BHI   euclidean
	DISTANCES_LOOP(CHEBYSHEV, chebyshev)
	DISTANCES_LOOP(RECTILINEAR, rectilinear)
	DISTANCES_LOOP(EUCLIDEAN, euclidean)

// WIDEN takes the register low into the minima, and high into the maxima.
#define WIDEN(least, greatest, low, high) \
	KEEP(LESS, least, low); \
	KEEP(GREATER, greatest, high)

// func extremesNEON(values *float64, n int, inf float64) (least, greatest float64)
TEXT ·extremesNEON(SB), NOSPLIT, $0-40
	MOVD values+0(FP), R0
	MOVD n+8(FP), R3
	BROADCAST(inf+16(FP), V0)
	VDUP ZR, V1.D2
	FSUB(1, 1, 0)
	VMOV V0.B16, V2.B16
	VMOV V1.B16, V3.B16

loop:
	VLD1.P 64(R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	WIDEN(0, 1, 4, 4)
	WIDEN(2, 3, 5, 5)
	WIDEN(0, 1, 6, 6)
	WIDEN(2, 3, 7, 7)
	SUBS   $8, R3
	BGT    loop
	WIDEN(0, 1, 2, 3)
	VDUP   V0.D[1], V2.D2
	VDUP   V1.D[1], V3.D2
	WIDEN(0, 1, 2, 3)
	FMOVD  F0, least+24(FP)
	FMOVD  F1, greatest+32(FP)
	RET

// GATHER does sum += a·b.
#define GATHER(sum, a, b) \
	FMUL(30, a, b); \
	FADD(sum, sum, 30)

// func momentsNEON(s Site, pairs, weights *float64, n int) Moments
// V4 to V10 gather the fields of Moments, in order.
TEXT ·momentsNEON(SB), NOSPLIT, $0-120
	BROADCAST(s_X+0(FP), V11)
	BROADCAST(s_Y+8(FP), V12)
	BROADCAST(s_DX+16(FP), V13)
	BROADCAST(s_DY+24(FP), V14)
	BROADCAST(s_Least+32(FP), V15)
	MOVD  pairs+40(FP), R0
	MOVD  weights+48(FP), R1
	MOVD  n+56(FP), R3
	FMOVD $1.0, F16
	VDUP  V16.D[0], V16.D2
	VDUP  ZR, V4.D2
	VDUP  ZR, V5.D2
	VDUP  ZR, V6.D2
	VDUP  ZR, V7.D2
	VDUP  ZR, V8.D2
	VDUP  ZR, V9.D2
	VDUP  ZR, V10.D2

loop:
	LOAD_POINTS
	FSUB(0, 11, 0)
	FSUB(1, 12, 1)
	FADD(0, 0, 13) // dx
	FADD(1, 1, 14) // dy
	FMUL(3, 0, 0)
	GATHER(3, 1, 1)
	FSQRT(3, 3)    // d
	GATHER(4, 2, 3)
	FMAX(3, 3, 15)
	FDIV(3, 16, 3) // 1/d
	FMUL(0, 0, 3)  // ux
	FMUL(1, 1, 3)  // uy
	GATHER(5, 2, 0)
	GATHER(6, 2, 1)
	FMUL(3, 2, 3)  // w/d
	FADD(7, 7, 3)
	FMAX(10, 10, 3)
	FMUL(3, 3, 0)
	GATHER(8, 3, 0)
	GATHER(9, 3, 1)
	SUBS  $2, R3
	BGT   loop
	ACROSS(FADDD, V4, F4, ret_Sum+64(FP))
	ACROSS(FADDD, V5, F5, ret_X+72(FP))
	ACROSS(FADDD, V6, F6, ret_Y+80(FP))
	ACROSS(FADDD, V7, F7, ret_Pull+88(FP))
	ACROSS(FADDD, V8, F8, ret_XX+96(FP))
	ACROSS(FADDD, V9, F9, ret_XY+104(FP))
	ACROSS(FMAXD, V10, F10, ret_Strongest+112(FP))
	RET
