// The scans over points in the plane, written once for every register width.
// Beside what loops_amd64.h needs, the including file defines:
//
//	AND                   the bitwise and
//	SPOIL(test, x, y, v)  makes v NaN in each lane that passes the test, and may
//	                      overwrite V15
//	NARROW(COMBINE, v)    combines the lanes of v into the four of Y2, and may
//	                      overwrite V3
//	PREPARE_PAIRS         must come once before LOAD_PAIRS
//	LOAD_PAIRS            reads LANES points at SI, with their x into V0 and
//	                      their y into V1, and may overwrite V2 and V3

// NEXT_POINTS moves SI and the index BX on, and loops while BX is below CX.
#define NEXT_POINTS(loop) \
	ADDQ $(2*BYTES), SI; \
	ADDQ $LANES, BX;     \
	CMPQ BX, CX;         \
	JLT  loop

// ACROSS combines the lanes of v by halves. It overwrites V2 and V3.
#define ACROSS(COMBINE, v, result) \
	NARROW(COMBINE, v);      \
	VEXTRACTF128 $1, Y2, X3; \
	COMBINE      X3, X2, X2; \
	VUNPCKHPD    X2, X2, X3; \
	COMBINE      X3, X2, X2; \
	VMOVSD       X2, result

#define EQUAL     $0x00
#define NOT_EQUAL $0x04

// SIDES takes the points in V0 and V1, with their negated reaches in V3, into the two sides of a line.
#define SIDES(p, q, constant, along, against) \
	VMULPD       p, V0, V2;        \
	VMULPD       q, V1, V15;       \
	VADDPD       V15, V2, V2;      \
	VBROADCASTSD constant, V15;    \
	VADDPD       V15, V2, V2;      \
	VADDPD       V2, V3, V15;      \
	VMAXPD       along, V15, along; \
	VSUBPD       V2, V3, V15;      \
	VMAXPD       against, V15, against

// func(s *Screen, out *Bounds, pairs, weights, addends *float64, n int, none float64, yBits uint64)
// V4 to V8 gather the sides. They skip a NaN, which so stands for an entry that a side does not have.
TEXT BOUNDS(SB), NOSPLIT, $0-64
	MOVQ         s+0(FP), R8
	MOVQ         out+8(FP), R9
	MOVQ         pairs+16(FP), SI
	MOVQ         weights+24(FP), DI
	MOVQ         addends+32(FP), DX
	MOVQ         n+40(FP), CX
	VBROADCASTSD none+48(FP), V4
	VBROADCASTSD yBits+56(FP), V14
	LEAQ         Screen_Lines(R8), R10
	LEAQ         Line__size(R10), R11
	VBROADCASTSD Line_P(R10), V9
	VBROADCASTSD Line_Q(R10), V10
	VBROADCASTSD Line_P(R11), V11
	VBROADCASTSD Line_Q(R11), V12
	VMOVAPD      V4, V5
	VMOVAPD      V4, V6
	VMOVAPD      V4, V7
	VMOVAPD      V4, V8
	VXORPD       X13, X13, X13
	XORL         BX, BX
	PREPARE_PAIRS
	PCALIGN      $32

loop:
	LOAD_PAIRS
	AND          V14, V1, V1
	VMOVUPD      (DX)(BX*8), V2     // addend
	VBROADCASTSD Screen_Level(R8), V3
	VSUBPD       V3, V2, V3
	VDIVPD       (DI)(BX*8), V3, V3 // -reach
	SPOIL(EQUAL, V13, (DI)(BX*8), V3)
	SPOIL(NOT_EQUAL, V13, (DI)(BX*8), V2)
	VMAXPD       V6, V2, V6
	SIDES(V9, V10, Line_Constant(R10), V4, V5)
	SIDES(V11, V12, Line_Constant(R11), V7, V8)
	NEXT_POINTS(loop)
	ACROSS(VMAXPD, V4, 0(R9))
	ACROSS(VMAXPD, V5, 8(R9))
	ACROSS(VMAXPD, V6, 16(R9))
	ACROSS(VMAXPD, V7, 24(R9))
	ACROSS(VMAXPD, V8, 32(R9))
	VZEROUPPER
	RET

DATA magnitude<>(SB)/8, $0x7FFFFFFFFFFFFFFF
GLOBL magnitude<>(SB), RODATA|NOPTR, $8

// The metrics make the distances in V0 from the gaps in V0 and V1.
#define CHEBYSHEV   VMAXPD V1, V0, V0
#define RECTILINEAR VADDPD V1, V0, V0
#define EUCLIDEAN \
	VMULPD  V0, V0, V0; \
	VMULPD  V1, V1, V1; \
	VADDPD  V1, V0, V0; \
	VSQRTPD V0, V0

#define DISTANCES_LOOP(METRIC, loop) \
	PCALIGN $32;                \
loop:                           \
	LOAD_PAIRS;                 \
	VSUBPD  V8, V0, V0;         \
	VSUBPD  V9, V1, V1;         \
	AND     V10, V0, V0;        \
	AND     V10, V1, V1;        \
	METRIC;                     \
	VMULPD  (DI)(BX*8), V0, V0; \
	VADDPD  (DX)(BX*8), V0, V0; \
	VMOVUPD V0, (R8)(BX*8);     \
	NEXT_POINTS(loop);          \
	VZEROUPPER;                 \
	RET

// func(metric Metric, x, y float64, pairs, weights, addends, out *float64, n int)
TEXT DISTANCES(SB), NOSPLIT, $0-64
	MOVBLZX      metric+0(FP), AX
	VBROADCASTSD x+8(FP), V8
	VBROADCASTSD y+16(FP), V9
	MOVQ         pairs+24(FP), SI
	MOVQ         weights+32(FP), DI
	MOVQ         addends+40(FP), DX
	MOVQ         out+48(FP), R8
	MOVQ         n+56(FP), CX
	VBROADCASTSD magnitude<>(SB), V10
	XORL         BX, BX
	PREPARE_PAIRS
	CMPB         AX, $1
	JE           rectilinear
	JA           euclidean
	DISTANCES_LOOP(CHEBYSHEV, chebyshev)
	DISTANCES_LOOP(RECTILINEAR, rectilinear)
	DISTANCES_LOOP(EUCLIDEAN, euclidean)

#define WIDEN(at, least, greatest) \
	VMOVUPD at(SI), V8;       \
	VMINPD  least, V8, least; \
	VMAXPD  greatest, V8, greatest

// func(values *float64, n int, inf float64) (least, greatest float64)
TEXT EXTREMES(SB), NOSPLIT, $0-40
	MOVQ         values+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSD inf+16(FP), V0
	VXORPD       X1, X1, X1
	VSUBPD       V0, V1, V1
	VMOVAPD      V0, V2
	VMOVAPD      V1, V3
	VMOVAPD      V0, V4
	VMOVAPD      V1, V5
	VMOVAPD      V0, V6
	VMOVAPD      V1, V7
	PCALIGN      $32

loop:
	WIDEN(0, V0, V1)
	WIDEN(BYTES, V2, V3)
	WIDEN((2*BYTES), V4, V5)
	WIDEN((3*BYTES), V6, V7)
	ADDQ    $(4*BYTES), SI
	SUBQ    $(4*LANES), CX
	JGT     loop
	VMINPD  V2, V0, V0
	VMAXPD  V3, V1, V1
	VMINPD  V6, V4, V4
	VMAXPD  V7, V5, V5
	VMINPD  V4, V0, V0
	VMAXPD  V5, V1, V1
	ACROSS(VMINPD, V0, least+24(FP))
	ACROSS(VMAXPD, V1, greatest+32(FP))
	VZEROUPPER
	RET

DATA one<>(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8

// GATHER does sum += a·b.
#define GATHER(sum, a, b) \
	VMULPD a, b, V3; \
	VADDPD V3, sum, sum

// func(s Site, pairs, weights *float64, n int) Moments
// V4 to V10 gather the fields of Moments, in order.
TEXT MOMENTS(SB), NOSPLIT, $0-120
	VBROADCASTSD s_X+0(FP), V11
	VBROADCASTSD s_Y+8(FP), V12
	VBROADCASTSD s_DX+16(FP), V13
	VBROADCASTSD s_DY+24(FP), V14
	VBROADCASTSD s_Least+32(FP), V15
	MOVQ         pairs+40(FP), SI
	MOVQ         weights+48(FP), DI
	MOVQ         n+56(FP), CX
	VXORPD       X4, X4, X4
	VXORPD       X5, X5, X5
	VXORPD       X6, X6, X6
	VXORPD       X7, X7, X7
	VXORPD       X8, X8, X8
	VXORPD       X9, X9, X9
	VXORPD       X10, X10, X10
	XORL         BX, BX
	PREPARE_PAIRS

loop:
	LOAD_PAIRS
	VSUBPD       V0, V11, V0
	VSUBPD       V1, V12, V1
	VADDPD       V13, V0, V0        // dx
	VADDPD       V14, V1, V1        // dy
	VMULPD       V0, V0, V2
	GATHER(V2, V1, V1)
	VSQRTPD      V2, V2             // d
	GATHER(V4, (DI)(BX*8), V2)
	VMAXPD       V15, V2, V2
	VBROADCASTSD one<>(SB), V3
	VDIVPD       V2, V3, V2         // 1/d
	VMULPD       V2, V0, V0         // ux
	VMULPD       V2, V1, V1         // uy
	GATHER(V5, (DI)(BX*8), V0)
	GATHER(V6, (DI)(BX*8), V1)
	VMULPD       (DI)(BX*8), V2, V2 // w/d
	VADDPD       V2, V7, V7
	VMAXPD       V2, V10, V10
	VMULPD       V0, V2, V2
	GATHER(V8, V0, V2)
	GATHER(V9, V1, V2)
	NEXT_POINTS(loop)
	ACROSS(VADDPD, V4, ret_Sum+64(FP))
	ACROSS(VADDPD, V5, ret_X+72(FP))
	ACROSS(VADDPD, V6, ret_Y+80(FP))
	ACROSS(VADDPD, V7, ret_Pull+88(FP))
	ACROSS(VADDPD, V8, ret_XX+96(FP))
	ACROSS(VADDPD, V9, ret_XY+104(FP))
	ACROSS(VMAXPD, V10, ret_Strongest+112(FP))
	VZEROUPPER
	RET
